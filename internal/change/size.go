package change

import (
	"database/sql/driver"
	"reflect"
	"time"

	"gorm.io/gorm/clause"
)

// bytesBeside covers a value that is no text, and the SQL that stands around any value.
const bytesBeside = 24

// Bytes is about how much the value adds to a statement.
func (v Value) Bytes() int { return bytesOf(v.bound) }

// Bytes is about how much the values add to a statement.
func (t Tuple) Bytes() (total int) {
	for _, value := range t {
		total += value.Bytes()
	}
	return total
}

// Bytes is about how much the row adds to the statement that writes it.
func (r *Row) Bytes() (total int) {
	for _, cell := range r.cells {
		total += bytesOf(cell)
	}
	if !r.Exists() {
		return total
	}
	key := r.Key().Bytes()
	for i := range r.edits {
		total += key + r.edits[i].value.Bytes()
	}
	for _, result := range r.computed {
		total += key + result.Value.Bytes()
	}
	return total + key
}

func bytesOf(bound any) int {
	switch v := bound.(type) {
	case nil, int64, bool, time.Time, *time.Time:
		return bytesBeside
	case string:
		return bytesBeside + len(v)
	case Value:
		return v.Bytes()
	case clause.Expr:
		total := len(v.SQL)
		for _, inner := range v.Vars {
			total += bytesOf(inner)
		}
		return total
	case driver.Valuer:
		bound, _ = driverValue(v) // The statement reports a value that has no form.
	}
	if value := reflect.Indirect(reflect.ValueOf(bound)); value.Kind() == reflect.String || value.Kind() == reflect.Slice {
		return bytesBeside + value.Len()
	}
	return bytesBeside
}
