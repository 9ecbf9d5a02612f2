package meta

import (
	"math"
	"time"

	"gorm.io/gorm/schema"
)

// TimeField is a column that holds an instant.
type TimeField struct {
	*schema.Field
	// Unit is what an integer column counts since 1970. It is 0 for a time column.
	Unit time.Duration
}

// TimeField checks that the tagged field can hold an instant, and reads the
// tag's unit key.
func (t Tag) TimeField() (TimeField, error) {
	highest, isInteger := Highest(t.Field)
	switch {
	case t.Field.DBName == "" || t.Field.Serializer != nil:
		return TimeField{}, t.Errorf("the field is not a plain column (tag a stored time or integer, with no serializer)")
	case holdsTime(t.Field):
		if t.Has("unit") {
			return TimeField{}, t.Errorf("unit is for integers, not %s (remove it)", t.Field.FieldType)
		}
		return TimeField{Field: t.Field}, nil
	case isInteger:
		return t.integerTimeField(highest)
	}
	return TimeField{}, t.Errorf("%s cannot hold a time (use time.Time, *time.Time, sql.NullTime or an integer)",
		t.Field.FieldType)
}

func (t Tag) integerTimeField(highest int64) (TimeField, error) {
	field := AutoTimeField(t.Field)
	unit, err := t.Choice("unit", "", "second", "milli", "nano")
	if err != nil {
		return TimeField{}, err
	}
	if unit != "" {
		field.Unit = map[string]time.Duration{"second": time.Second, "milli": time.Millisecond, "nano": time.Nanosecond}[unit]
	}
	if highest < math.MaxInt32 || highest < math.MaxInt64 && field.Unit != time.Second {
		return TimeField{}, t.Errorf("%s is too small for this time (use int64)", t.Field.FieldType)
	}
	return field, nil
}

// AutoTimeField describes a field in the unit that its autoCreateTime or
// autoUpdateTime setting gives it.
func AutoTimeField(field *schema.Field) TimeField {
	switch auto := max(field.AutoCreateTime, field.AutoUpdateTime); {
	case field.GORMDataType == schema.Time:
		return TimeField{Field: field}
	case auto == schema.UnixNanosecond:
		return TimeField{Field: field, Unit: time.Nanosecond}
	case auto == schema.UnixMillisecond:
		return TimeField{Field: field, Unit: time.Millisecond}
	}
	return TimeField{Field: field, Unit: time.Second}
}

// Count returns the instant as an integer column stores it.
func (f TimeField) Count(t time.Time) int64 {
	switch f.Unit {
	case time.Nanosecond:
		return t.UnixNano()
	case time.Millisecond:
		return t.UnixMilli()
	}
	return t.Unix()
}

// Instant returns the time that an integer column's value stands for.
func (f TimeField) Instant(count int64) time.Time {
	switch f.Unit {
	case time.Nanosecond:
		return time.Unix(0, count)
	case time.Millisecond:
		return time.UnixMilli(count)
	}
	return time.Unix(count, 0)
}

// Day is the smallest step of time that a date column keeps.
const Day = 24 * time.Hour
