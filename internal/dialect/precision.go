package dialect

import (
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/migrator"
	"gorm.io/gorm/schema"
)

// Day is the Tick of a date column.
const Day = 24 * time.Hour

var (
	fractionDigits = regexp.MustCompile(`\((\d)\)`)
	decimalPlaces  = regexp.MustCompile(`^(?:decimal|numeric)\s*\(\s*\d+\s*(?:,\s*(\d+)\s*)?\)`)
)

// ColumnType returns the SQL type that AutoMigrate gives the field.
func ColumnType(db *gorm.DB, field *schema.Field) string {
	copied := *field // The MySQL driver writes to the field that it is asked about.
	if custom, ok := reflect.New(field.IndirectFieldType).Interface().(migrator.GormDataTypeInterface); ok {
		if typ := custom.GormDBDataType(db, &copied); typ != "" {
			return typ
		}
	}
	return db.DataTypeOf(&copied)
}

// Tick is the smallest step of time that a column of this SQL type keeps.
func (d Types) Tick(columnType string) time.Duration {
	if d == sqlite {
		return time.Nanosecond
	}
	if words := strings.Fields(columnType); len(words) > 0 && strings.EqualFold(words[0], "date") {
		return Day
	}
	digits := 0
	if match := fractionDigits.FindStringSubmatch(columnType); match != nil {
		digits = int(match[1][0] - '0')
	} else if d == postgres {
		digits = 6
	}
	tick := time.Second
	for range min(digits, 6) {
		tick /= 10
	}
	return tick
}

// Scale is the number of decimal places that a column of this SQL type rounds
// to. It is false for a column that does not round.
func (d Types) Scale(columnType string) (int, bool) {
	match := decimalPlaces.FindStringSubmatch(strings.ToLower(columnType))
	if match == nil || d == sqlite {
		return 0, false
	}
	places, err := strconv.Atoi("0" + match[1])
	return places, err == nil
}

// NormalizesJSON reports whether a column of this SQL type may hand a document
// back with other spacing and key order than it was given.
func (d Types) NormalizesJSON(columnType string) bool {
	return d == postgres && strings.EqualFold(columnType, "jsonb") || d == mysql && strings.EqualFold(columnType, "json")
}
