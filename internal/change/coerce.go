package change

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"gorm.io/gorm/schema"
)

// timeLayouts are the ways in which SQLite, and callers, spell a time.
var timeLayouts = []string{
	"2006-01-02 15:04:05.999999999Z07:00",
	time.RFC3339Nano,
	"2006-01-02 15:04:05.999999999 -0700 MST",
	"2006-01-02 15:04:05.999999999",
	"2006-01-02T15:04:05.999999999",
	"2006-01-02 15:04",
	time.DateOnly,
}

// coerce gives a driver's value the one Go type that stands for the field's
// kind. Drivers differ: a number may come as bytes, a bool as a number. What
// does not fit the kind is left as it is.
func coerce(field *schema.Field, raw any) any {
	switch value := raw.(type) {
	case []byte:
		if value == nil {
			return nil
		}
		if field.GORMDataType != schema.Bytes {
			return coerceBytes(field, value)
		}
	case string:
		if field.GORMDataType != schema.String {
			return parse(field, value)
		}
	case int64:
		if field.GORMDataType != schema.Int && field.GORMDataType != schema.Uint {
			return coerceInt(field, value)
		}
	case uint64:
		if value <= math.MaxInt64 {
			return coerceInt(field, int64(value))
		}
	case float32:
		return coerceFloat(field, float64(value))
	case float64:
		return coerceFloat(field, value)
	}
	return raw
}

func coerceBytes(field *schema.Field, value []byte) any {
	switch field.GORMDataType {
	case schema.Bool, schema.Int, schema.Uint, schema.Float, schema.Time:
		return parse(field, string(value))
	case schema.String:
		if field.Serializer == nil {
			return string(value)
		}
	}
	return value
}

func coerceInt(field *schema.Field, n int64) any {
	switch field.GORMDataType {
	case schema.Bool:
		return n != 0
	case schema.Float:
		return coerceFloat(field, float64(n))
	case schema.String:
		if field.Serializer == nil {
			return strconv.FormatInt(n, 10)
		}
	}
	return n
}

func coerceFloat(field *schema.Field, f float64) any {
	switch kind := field.GORMDataType; {
	case (kind == schema.Int || kind == schema.Uint) && f == math.Trunc(f) && math.Abs(f) < math.MaxInt64:
		return int64(f)
	case kind == schema.Float && field.Size == 32:
		short, _ := strconv.ParseFloat(strconv.FormatFloat(f, 'g', -1, 32), 64) // FormatFloat's output always parses.
		return short
	}
	return f
}

func parse(field *schema.Field, text string) any {
	switch field.GORMDataType {
	case schema.Bool:
		if b, err := strconv.ParseBool(text); err == nil {
			return b
		}
	case schema.Int, schema.Uint, schema.Float:
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			return coerceInt(field, n)
		}
		if n, err := strconv.ParseUint(text, 10, 64); err == nil && field.GORMDataType == schema.Uint {
			return n
		}
		if f, err := strconv.ParseFloat(text, 64); err == nil {
			return coerceFloat(field, f)
		}
	case schema.Time:
		if t, ok := parseTime(text); ok {
			return t
		}
	}
	return text
}

func parseTime(text string) (time.Time, bool) {
	bare, _, _ := strings.Cut(text, " m=") // time.Time.String adds the monotonic clock.
	for _, layout := range timeLayouts {
		if t, err := time.Parse(layout, bare); err == nil {
			return t, true
		}
	}
	return time.Time{}, false
}

// Fits reports whether the value is NULL or of the field's kind.
func (v Value) Fits(field *schema.Field) bool {
	var kinds []schema.DataType
	switch v.plain.(type) {
	case bool:
		kinds = []schema.DataType{schema.Bool}
	case int64, uint64:
		kinds = []schema.DataType{schema.Int, schema.Uint}
	case float64:
		kinds = []schema.DataType{schema.Float}
	case time.Time:
		kinds = []schema.DataType{schema.Time}
	case string, []byte:
		kinds = []schema.DataType{schema.String, schema.Bytes}
	default:
		return !v.unknown
	}
	builtIn := []schema.DataType{schema.Bool, schema.Int, schema.Uint, schema.Float, schema.Time, schema.String, schema.Bytes}
	return slices.Contains(kinds, field.GORMDataType) || !slices.Contains(builtIn, field.GORMDataType)
}
