package softdelete

import (
	"context"
	"database/sql/driver"
	"reflect"
	"strings"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

type actorKey struct{}

// WithActor returns a context whose deletes record the actor, such as a user's
// key or name, in the field tagged by. An actor that the field cannot hold
// fails the delete with gorm.ErrInvalidValue.
func WithActor(ctx context.Context, actor any) context.Context {
	return context.WithValue(ctx, actorKey{}, actor)
}

// actor returns the context's actor as the by column stores it.
func (r *rules) actor(ctx context.Context) (value change.Value, known bool, err error) {
	given := ctx.Value(actorKey{})
	typed := reflect.Indirect(reflect.ValueOf(given))
	if !typed.IsValid() {
		return value, false, nil
	}
	scratch := reflect.New(r.model.ModelType).Elem()
	if typed.Type() == r.by.IndirectFieldType {
		target := r.by.ReflectValueOf(ctx, scratch)
		if target.Kind() == reflect.Pointer {
			target.Set(reflect.New(typed.Type()))
		}
		reflect.Indirect(target).Set(typed)
		return change.FieldValue(ctx, r.by, scratch), true, nil
	}
	if plain, err := driver.DefaultParameterConverter.ConvertValue(given); err == nil && r.by.Serializer == nil {
		// Storing it and reading it back shows a value that would overflow.
		value = change.Scanned(ctx, r.by, plain)
		if value.Fits(r.by) && value.Store(ctx, r.by, scratch) == nil && change.FieldValue(ctx, r.by, scratch).Equal(value) {
			return value, true, nil
		}
	}
	return value, false, errorf("%s.%s: a %s cannot hold the actor, a %T (pass WithActor a value that it can): %w",
		r.model.Name, r.by.Name, r.by.FieldType, given, gorm.ErrInvalidValue)
}

// nobody is what the by column holds on a row that was never deleted.
func (r *rules) nobody(ctx context.Context) change.Value {
	if strings.EqualFold(r.by.DefaultValue, "null") {
		return change.Value{}
	}
	return change.FieldValue(ctx, r.by, reflect.New(r.model.ModelType).Elem())
}
