package translatable

import (
	"context"
	"database/sql/driver"
	"fmt"
	"maps"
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

// fieldValues are one locale's Values, checked, and localeValues those of several.
// A locale that was given as nil has nil.
type (
	fieldValues  map[*field]change.Value
	localeValues map[string]fieldValues
)

func (r *rules) parse(ctx context.Context, all Translations) (localeValues, error) {
	if err := r.checkLocaleCount(all); err != nil {
		return nil, err
	}
	parsed := make(localeValues, len(all))
	for _, given := range slices.Sorted(maps.Keys(all)) {
		locale, err := r.locales.parse(given)
		if err != nil {
			return nil, err
		}
		if _, twice := parsed[locale]; twice {
			return nil, fmt.Errorf("translatable: %s is given twice, once as %q (keep one): %w",
				locale, given, ErrInvalidLocale)
		}
		if parsed[locale], err = r.parseValues(ctx, locale, all[given]); err != nil {
			return nil, err
		}
	}
	return parsed, nil
}

func (r *rules) parseValues(ctx context.Context, locale string, values Values) (fieldValues, error) {
	if values == nil {
		return nil, nil
	}
	parsed := make(fieldValues, len(values))
	for _, name := range slices.Sorted(maps.Keys(values)) {
		f, err := r.fieldNamed(name)
		if err != nil {
			return nil, err
		}
		if _, twice := parsed[f]; twice {
			return nil, fmt.Errorf("translatable: %s.%s is given twice (keep one): %w",
				r.model.Name, f.Name, gorm.ErrInvalidData)
		}
		given, err := r.bindable(ctx, f, values[name])
		if err != nil {
			return nil, fmt.Errorf("translatable: %s.%s: in %s, %w: %w",
				r.model.Name, f.Name, locale, err, gorm.ErrInvalidData)
		}
		parsed[f] = change.ValueOf(ctx, f.Field, given)
	}
	return parsed, nil
}

// checkPermitted refuses a field that GORM may not write, to a stored row or to a new one.
func (r *rules) checkPermitted(values fieldValues, stored bool) error {
	for _, f := range r.fields {
		if _, given := values[f]; given && (stored && !f.Updatable || !stored && !f.Creatable) {
			return fmt.Errorf("translatable: %s.%s: the gorm tag forbids %s (remove its -> or <- setting): %w",
				r.model.Name, f.Name, map[bool]string{true: "updates", false: "creates"}[stored], ErrUnsupported)
		}
	}
	return nil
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
	return nil, fmt.Errorf("translatable: %s has no translated field %.64q (use one of %s): %w",
		r.model.Name, name, strings.Join(names, ", "), ErrNotTranslatable)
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
