package translatable

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Values are one locale's fields, by Go field name. Column names are accepted too.
type Values map[string]any

// Translations are Values by locale.
type Translations map[string]Values

// assignments checks Values and returns them by column, as GORM binds them.
func (r *rules) assignments(ctx context.Context, values Values) (map[string]any, error) {
	set := make(map[string]any, len(values))
	for _, name := range slices.Sorted(maps.Keys(values)) {
		f, err := r.fieldNamed(name)
		if err != nil {
			return nil, err
		}
		if _, twice := set[f.DBName]; twice {
			return nil, fmt.Errorf("translatable: %s.%s is given twice (keep one): %w", r.model.Name, f.Name, gorm.ErrInvalidData)
		}
		if !f.Updatable {
			return nil, fmt.Errorf("translatable: %s.%s: the gorm tag forbids updates (remove its -> or <- setting): %w", r.model.Name, f.Name, ErrUnsupported)
		}
		if set[f.DBName], err = r.bindable(ctx, f, values[name]); err != nil {
			return nil, fmt.Errorf("translatable: %s.%s: %w: %w", r.model.Name, f.Name, err, gorm.ErrInvalidData)
		}
	}
	return set, nil
}

func (r *rules) fieldNamed(name string) (*field, error) {
	if found := meta.FieldNamed(r.model, name); found != nil {
		if f := r.field(found.DBName); f != nil {
			return f, nil
		}
	}
	names := make([]string, len(r.fields))
	for i, f := range r.fields {
		names[i] = r.nameOf(f)
	}
	return nil, fmt.Errorf("translatable: %s has no translated field %.64q (use one of %s): %w", r.model.Name, name, strings.Join(names, ", "), ErrNotTranslatable)
}

// nameOf is the field's Go name, or its column where embedded structs share that.
func (r *rules) nameOf(f *field) string {
	for _, other := range r.model.FieldsByDBName {
		if other.Name == f.Name && other != f.Field {
			return f.DBName
		}
	}
	return f.Name
}

// bindable passes a value through a struct of the model, which serializes it.
func (r *rules) bindable(ctx context.Context, f *field, given any) (any, error) {
	value := reflect.ValueOf(given)
	for value.Kind() == reflect.Pointer {
		value = value.Elem()
	}
	if !value.IsValid() {
		return nil, nil
	}
	converted, err := convert(value, f.IndirectFieldType)
	if err != nil {
		return nil, err
	}
	scratch := reflect.New(r.model.ModelType).Elem()
	target := f.ReflectValueOf(ctx, scratch)
	for target.Kind() == reflect.Pointer {
		target.Set(reflect.New(target.Type().Elem()))
		target = target.Elem()
	}
	target.Set(converted)
	bindable, _ := f.ValueOf(ctx, scratch)
	if valuer, ok := bindable.(driver.Valuer); ok && f.Serializer != nil {
		return valuer.Value()
	}
	return bindable, nil
}

// convert gives a value the field's type where nothing is lost. GORM's own
// setter would take 65 for a text, and cut 1.5 down to 1.
func convert(value reflect.Value, typ reflect.Type) (reflect.Value, error) {
	switch {
	case value.Type().AssignableTo(typ):
		return value, nil
	case isNumber(value) && isNumber(reflect.Zero(typ)):
		return convertNumber(value, typ)
	case value.Kind() == typ.Kind() && value.CanConvert(typ):
		return value.Convert(typ), nil
	}
	scanned := reflect.New(typ)
	if scanner, ok := scanned.Interface().(sql.Scanner); ok {
		// sql.NullString and its kin hold their value in their first field.
		if typ.PkgPath() == "database/sql" && typ.Kind() == reflect.Struct {
			inner, err := convert(value, typ.Field(0).Type)
			if err != nil {
				return inner, err
			}
			value = inner
		}
		if plain, err := driver.DefaultParameterConverter.ConvertValue(value.Interface()); err == nil && scanner.Scan(plain) == nil {
			return scanned.Elem(), nil
		}
	}
	return reflect.Value{}, fmt.Errorf("the value is a %s, not a %s", value.Type(), typ)
}

func isNumber(v reflect.Value) bool { return v.CanInt() || v.CanUint() || v.CanFloat() }

var errNumberDoesNotFit = errors.New("the number does not fit")

func convertNumber(value reflect.Value, typ reflect.Type) (reflect.Value, error) {
	converted := value.Convert(typ)
	float := reflect.TypeFor[float64]()
	before, after := value.Convert(float).Float(), converted.Convert(float).Float()
	if converted.CanFloat() && !math.IsInf(after, 0) || before == after && converted.Convert(value.Type()).Equal(value) {
		return converted, nil
	}
	return reflect.Value{}, fmt.Errorf("%w: %v is no %s", errNumberDoesNotFit, value, typ)
}

// goValues returns the stored values that are not NULL, each in its field's Go
// type, without the pointer if that is one.
func (r *rules) goValues(ctx context.Context, stored change.Tuple) (Values, error) {
	values := Values{}
	scratch := reflect.New(r.model.ModelType).Elem()
	for i, f := range r.fields {
		if stored[i].IsNull() {
			continue
		}
		if err := stored[i].Store(ctx, f.Field, scratch); err != nil {
			return nil, fmt.Errorf("translatable: %s.%s: %w", r.model.Name, f.Name, err)
		}
		if value := reflect.Indirect(f.ReflectValueOf(ctx, scratch)); value.IsValid() {
			values[r.nameOf(f)] = value.Interface()
		}
	}
	return values, nil
}
