package translatable

import (
	"bytes"
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
)

// convert gives a value the field's type where nothing is lost. GORM's own
// setter would take 65 for a text, and cut 1.5 down to 1.
func convert(value reflect.Value, typ reflect.Type) (reflect.Value, error) {
	_, isJSONNumber := value.Interface().(json.Number)
	switch {
	case value.Type().AssignableTo(typ):
		return value, nil
	case isNumber(value) && isNumber(reflect.Zero(typ)):
		return convertNumber(value, typ)
	case value.Kind() == typ.Kind() && !isJSONNumber && value.CanConvert(typ):
		return value.Convert(typ), nil
	}
	converted := reflect.New(typ)
	if scanner, ok := converted.Interface().(sql.Scanner); ok && value.Kind() != reflect.Map {
		// sql.NullString and its kin hold their value in their first field.
		if typ.PkgPath() == "database/sql" && typ.Kind() == reflect.Struct {
			inner, err := convert(value, typ.Field(0).Type)
			if err != nil {
				return inner, err
			}
			value = inner
		}
		if plain, err := driver.DefaultParameterConverter.ConvertValue(value.Interface()); err == nil && scanner.Scan(plain) == nil {
			return converted.Elem(), nil
		}
	}
	if decodeJSON(value.Interface(), converted) {
		return converted.Elem(), nil
	}
	return reflect.Value{}, fmt.Errorf("the value is a %s, not a %s", value.Type(), typ)
}

// decodeJSON reads a value that came out of JSON as that JSON would be read into the field.
func decodeJSON(value any, into reflect.Value) bool {
	switch value.(type) {
	case string, json.Number, float64, bool, map[string]any, []any:
		into.Elem().SetZero()
		text, err := json.Marshal(value)
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.DisallowUnknownFields()
		return err == nil && decoder.Decode(into.Interface()) == nil
	}
	return false
}

func isNumber(v reflect.Value) bool { return v.CanInt() || v.CanUint() || v.CanFloat() }

var errNumberDoesNotFit = errors.New("the number does not fit")

func convertNumber(value reflect.Value, typ reflect.Type) (reflect.Value, error) {
	converted := value.Convert(typ)
	float := reflect.TypeFor[float64]()
	before, after := value.Convert(float).Float(), converted.Convert(float).Float()
	if value.CanFloat() && !converted.CanFloat() && math.Abs(before) >= 1<<53 {
		return reflect.Value{}, fmt.Errorf("%w: %v may have been rounded (decode with UseNumber)",
			errNumberDoesNotFit, value)
	}
	if converted.CanFloat() && !math.IsInf(after, 0) ||
		before == after && converted.Convert(value.Type()).Equal(value) {
		return converted, nil
	}
	return reflect.Value{}, fmt.Errorf("%w: %v is no %s", errNumberDoesNotFit, value, typ)
}
