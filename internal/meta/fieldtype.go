package meta

import (
	"database/sql"
	"database/sql/driver"
	"math"
	"reflect"

	"gorm.io/gorm/schema"
)

// isWrapper reports whether the field is a struct that stands for one value, as
// sql.NullString and pgtype.Int4 do. GORM gives it that value's data type.
func isWrapper(field *schema.Field) bool {
	typ := reflect.PointerTo(field.IndirectFieldType)
	return field.IndirectFieldType.Kind() == reflect.Struct && typ.Implements(reflect.TypeFor[sql.Scanner]()) &&
		typ.Implements(reflect.TypeFor[driver.Valuer]())
}

// IsNullable reports whether a struct's field can stand for NULL.
func IsNullable(field *schema.Field) bool {
	return field.FieldType.Kind() == reflect.Pointer || isWrapper(field)
}

// HoldsText reports whether the field is a string, or wraps one.
func HoldsText(field *schema.Field) bool {
	return field.IndirectFieldType.Kind() == reflect.String || isWrapper(field) && field.GORMDataType == schema.String
}

// holdsTime reports whether the field is a time.Time, or wraps one.
func holdsTime(field *schema.Field) bool {
	typ := field.IndirectFieldType
	return typ.ConvertibleTo(schema.TimeReflectType) || typ.ConvertibleTo(reflect.TypeFor[sql.NullTime]()) ||
		isWrapper(field) && field.GORMDataType == schema.Time
}

// Highest is the most that the field holds, as far as an int64 goes. It is false
// unless the field is an integer, or wraps one.
func Highest(field *schema.Field) (int64, bool) {
	typ := field.IndirectFieldType
	if isWrapper(field) && (field.GORMDataType == schema.Int || field.GORMDataType == schema.Uint) {
		for typ.Kind() == reflect.Struct && typ.NumField() > 0 {
			typ = typ.Field(0).Type
		}
		if zero := reflect.Zero(typ); !zero.CanInt() && !zero.CanUint() {
			return math.MaxInt64, true
		}
	}
	switch zero := reflect.Zero(typ); {
	case zero.CanUint() && typ.Bits() < 64:
		return 1<<typ.Bits() - 1, true
	case zero.CanInt(), zero.CanUint():
		return math.MaxInt64 >> (64 - typ.Bits()), true
	}
	return 0, false
}

// IsReadOnly reports whether GORM never writes the field, as it must not a generated column.
func IsReadOnly(field *schema.Field) bool { return !field.Creatable && !field.Updatable }
