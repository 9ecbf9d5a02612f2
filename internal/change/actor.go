package change

import (
	"context"
	"database/sql/driver"
	"fmt"
	"reflect"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"
)

type actorKey struct{}

// WithActor returns a context that says who is writing.
func WithActor(ctx context.Context, actor any) context.Context {
	return context.WithValue(ctx, actorKey{}, actor)
}

// Actor returns the context's actor as a field of the model stores it.
func Actor(ctx context.Context, model *schema.Schema, field *schema.Field) (value Value, known bool, err error) {
	given := ctx.Value(actorKey{})
	typed := reflect.Indirect(reflect.ValueOf(given))
	if !typed.IsValid() {
		return value, false, nil
	}
	scratch := reflect.New(model.ModelType).Elem()
	if typed.Type() == field.IndirectFieldType {
		target := field.ReflectValueOf(ctx, scratch)
		if target.Kind() == reflect.Pointer {
			target.Set(reflect.New(typed.Type()))
		}
		reflect.Indirect(target).Set(typed)
		return FieldValue(ctx, field, scratch), true, nil
	}
	if plain, err := driver.DefaultParameterConverter.ConvertValue(given); err == nil && field.Serializer == nil {
		// Storing it and reading it back shows a value that would overflow.
		value = Scanned(ctx, field, plain)
		if value.Fits(field) && value.Store(ctx, field, scratch) == nil &&
			FieldValue(ctx, field, scratch).Equal(value) {
			return value, true, nil
		}
	}
	return value, false, fmt.Errorf("%s.%s: a %s cannot hold the actor, a %T (pass WithActor a value that it can): %w",
		model.Name, field.Name, field.FieldType, given, gorm.ErrInvalidValue)
}

// Nobody is what such a field holds in place of an actor.
func Nobody(ctx context.Context, model *schema.Schema, field *schema.Field) Value {
	if strings.EqualFold(field.DefaultValue, "null") {
		return Value{}
	}
	return FieldValue(ctx, field, reflect.New(model.ModelType).Elem())
}
