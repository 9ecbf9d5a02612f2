package change

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

// Value is one column's value, whichever Go type it came in. The zero Value is
// NULL. It can be bound in any GORM expression.
type Value struct {
	// plain is nil, int64, uint64, float64, bool, string, []byte or time.Time.
	plain any
	// typed is what a struct field gets.
	typed any
	// bound is what the database gets.
	bound any
	// unknown marks a value that only the database can work out.
	unknown bool
	// exact marks the result of an expression. Its bound has all digits and bytes, which plain may lack.
	exact bool
}

// Text returns a string as a Value.
func Text(s string) Value { return basic(s) }

// Int returns a whole number as a Value.
func Int(n int64) Value { return basic(n) }

// Bool returns a truth value as a Value.
func Bool(b bool) Value { return basic(b) }

// Time returns an instant as a Value.
func Time(t time.Time) Value { return basic(t) }

func basic(plain any) Value { return Value{plain: plain, typed: plain, bound: plain} }

// ValueOf interprets something that a caller assigns to the field.
func ValueOf(ctx context.Context, field *schema.Field, given any) Value {
	if v, ok := given.(Value); ok {
		return v
	}
	v := Value{typed: given, bound: given}
	if isExpression(given) {
		v.unknown = true
		return v
	}
	plain, err := driverValue(given)
	switch {
	case err != nil:
		v.unknown = true
	case field.Serializer == nil && indirectType(given) == field.IndirectFieldType:
		v.plain = coerce(field, plain)
	default:
		read := Scanned(ctx, field, plain)
		v.plain, v.typed = read.plain, read.typed
	}
	return v
}

// driverValue is database/sql's conversion, which also takes the largest uint64.
func driverValue(given any) (driver.Value, error) {
	plain, err := driver.DefaultParameterConverter.ConvertValue(given)
	if err != nil {
		if n := reflect.Indirect(reflect.ValueOf(given)); n.IsValid() && n.CanUint() {
			return n.Uint(), nil
		}
	}
	return plain, err
}

// FieldValue returns what a struct of the model holds in the field.
func FieldValue(ctx context.Context, field *schema.Field, row reflect.Value) Value {
	given, _ := field.ValueOf(ctx, row)
	return ValueOf(ctx, field, given)
}

// Scanned interprets what a driver returned for the field.
func Scanned(ctx context.Context, field *schema.Field, raw any) Value {
	if raw == nil {
		return Value{}
	}
	plain := coerce(field, raw)
	v := basic(plain)
	if _, isFloat := plain.(float64); isFloat {
		if digits := textOf(raw); len(strings.Trim(digits, "-.0")) > floatDigits {
			v.bound = digits
		}
	}
	if field.Serializer != nil {
		scratch := reflect.New(field.Schema.ModelType).Elem()
		holder := field.NewValuePool.Get()
		if scanner, ok := holder.(sql.Scanner); ok && scanner.Scan(raw) == nil && field.Set(ctx, scratch, holder) == nil {
			v.typed = field.ReflectValueOf(ctx, scratch).Interface()
		}
		field.NewValuePool.Put(holder)
		return v
	}
	if !reflect.PointerTo(field.IndirectFieldType).Implements(scannerType) {
		return v
	}
	// The type's own round trip gives the one spelling that it would store.
	typed := reflect.New(field.IndirectFieldType)
	if scanner := typed.Interface().(sql.Scanner); scanner.Scan(raw) != nil && scanner.Scan(plain) != nil {
		return v
	}
	v.typed = typed.Elem().Interface()
	if spelled, err := driver.DefaultParameterConverter.ConvertValue(typed.Interface()); err == nil && spelled != nil {
		v.plain, v.bound = coerce(field, spelled), spelled
	}
	return v
}

// floatDigits is how many decimal digits a float64 always keeps.
const floatDigits = 15

// textOf returns a driver's value if that is text, and else "".
func textOf(raw any) string {
	if bytes, ok := raw.([]byte); ok {
		return string(bytes)
	}
	text, _ := raw.(string)
	return text
}

// exactID is Tuple.ID that also tells apart results whose digits the field's type drops.
func (v Value) exactID() string {
	if v.exact && v.bound != nil {
		return fmt.Sprintf("%T %v", v.bound, v.bound)
	}
	return Tuple{v}.ID()
}

var scannerType = reflect.TypeFor[sql.Scanner]()

func isExpression(given any) bool {
	switch given.(type) {
	case Value:
		return false
	case clause.Expression, clause.Column, *gorm.DB, []any:
		return true
	}
	return false
}

func indirectType(given any) reflect.Type {
	typ := reflect.TypeOf(given)
	for typ != nil && typ.Kind() == reflect.Pointer {
		typ = typ.Elem()
	}
	return typ
}

// Known is false for a value that only the database can work out.
func (v Value) Known() bool { return !v.unknown }

// IsNull reports whether the value is NULL.
func (v Value) IsNull() bool { return v.plain == nil && !v.unknown }

// IsZero reports whether the value is NULL or the zero of its kind.
func (v Value) IsZero() bool {
	switch plain := v.plain.(type) {
	case nil:
		return !v.unknown
	case time.Time:
		return plain.IsZero()
	case []byte:
		return len(plain) == 0
	}
	return reflect.ValueOf(v.plain).IsZero()
}

// Text returns the value as text. NULL gives "".
func (v Value) Text() string {
	switch plain := v.plain.(type) {
	case nil:
		return ""
	case string:
		return plain
	case []byte:
		return string(plain)
	case int64:
		return strconv.FormatInt(plain, 10)
	case float64:
		return strconv.FormatFloat(plain, 'f', -1, 64)
	case time.Time:
		return plain.UTC().Format(time.RFC3339Nano)
	}
	return fmt.Sprint(v.plain)
}

// Int returns the value if it is a whole number.
func (v Value) Int() (int64, bool) {
	n, ok := v.plain.(int64)
	return n, ok
}

// Time returns the value if it is a time.
func (v Value) Time() (time.Time, bool) {
	t, ok := v.plain.(time.Time)
	return t, ok
}

// Given returns the value as the caller wrote it, such as a sortable.Position.
func (v Value) Given() any { return v.bound }

// Equal compares NULL-safely and case-sensitively, and times as instants.
func (v Value) Equal(other Value) bool {
	if v.unknown || other.unknown {
		return v.typed != nil && !isExpression(v.typed) && reflect.DeepEqual(v.typed, other.typed)
	}
	if v.plain == nil || other.plain == nil {
		return v.plain == nil && other.plain == nil
	}
	switch plain := v.plain.(type) {
	case int64, bool:
		if reflect.TypeOf(plain) == reflect.TypeOf(other.plain) {
			return plain == other.plain
		}
	case time.Time:
		if t, ok := other.Time(); ok {
			return plain.Equal(t)
		}
	}
	return v.Text() == other.Text()
}

// SpeltLike is Equal that also tells the zones of one instant apart.
func (v Value) SpeltLike(other Value) bool {
	a, _ := v.Time()
	b, _ := other.Time()
	_, offset := a.Zone()
	_, otherOffset := b.Zone()
	return offset == otherOffset && v.Equal(other)
}

// Build binds the value. It implements clause.Expression.
func (v Value) Build(b clause.Builder) { b.AddVar(b, v.bound) }

// Value implements driver.Valuer, by which clause.Eq knows to write IS NULL.
func (v Value) Value() (driver.Value, error) {
	if v.unknown {
		return v.bound, nil
	}
	return v.plain, nil
}

// Store puts the value in the field of a struct of the model.
func (v Value) Store(ctx context.Context, field *schema.Field, row reflect.Value) error {
	return v.storeIn(ctx, field, row, field.ReflectValueOf(ctx, row))
}

// storeIn is Store where the struct's field has been found.
func (v Value) storeIn(ctx context.Context, field *schema.Field, row, target reflect.Value) error {
	if v.unknown && isExpression(v.typed) {
		return nil
	}
	// GORM would write through a pointer that copies of the struct share.
	target.SetZero()
	if v.IsNull() {
		return nil
	}
	return field.Set(ctx, row, v.typed)
}

// Unknown returns a value that only the database can work out.
func Unknown() Value { return Value{unknown: true} }
