package dialect

import (
	"errors"
	"reflect"
	"slices"
	"strings"

	"gorm.io/gorm"
)

// The library imports no driver, so it knows an error by the code that the driver's type
// carries. The text does not tell: MySQL's messages quote the user's values.

// errorKind is one kind of error, as each database reports it.
type errorKind struct {
	postgres string
	mysql    []uint64
	// sqlite has words of the message. SQLite's codes are too coarse, and its messages quote no value.
	sqlite []string
}

// IsMissingTable reports whether a statement named a table that does not exist.
func IsMissingTable(err error) bool {
	return errorKind{"42P01", []uint64{1146}, []string{"no such table"}}.matches(err)
}

// IsMissingColumn reports whether a statement named a column that does not exist.
func IsMissingColumn(err error) bool {
	return errorKind{"42703", []uint64{1054}, []string{"no such column", "has no column named"}}.matches(err)
}

// IsMissingIndex reports whether a hint named an index that does not exist.
func IsMissingIndex(err error) bool { return isMySQLError(err, 1176) }

// IsKeyTooLong reports whether MySQL refused an index for the length of its columns.
func IsKeyTooLong(err error) bool { return isMySQLError(err, 1170, 1071) }

// IsDuplicate reports whether a statement broke a unique key.
func IsDuplicate(err error) bool {
	duplicate := errorKind{"23505", []uint64{1062, 1586}, []string{"UNIQUE constraint failed"}}
	return errors.Is(err, gorm.ErrDuplicatedKey) || duplicate.matches(err)
}

// IsDeadlock reports whether the database failed a statement to break a deadlock.
func IsDeadlock(err error) bool {
	return errorKind{postgres: "40P01", mysql: []uint64{1213}}.matches(err)
}

// IsChangedRow reports whether MariaDB's snapshot isolation failed a statement.
// Below REPEATABLE READ the snapshot is that of the statement's own subqueries.
func IsChangedRow(err error) bool { return isMySQLError(err, 1020) }

// IsStalePlan reports whether PostgreSQL refused a prepared statement, as a column has got another type
// since. The driver prepares it anew for the next try.
func IsStalePlan(err error) bool {
	return errorKind{postgres: "0A000"}.matches(err) && strings.Contains(err.Error(), "cached plan")
}

func isMySQLError(err error, numbers ...uint64) bool { return errorKind{mysql: numbers}.matches(err) }

// matches looks for a driver's error of the kind among those that err wraps.
func (k errorKind) matches(err error) bool {
	switch known := err.(type) { //nolint:errorlint // This is the walk that errors.As would do, for types that are not imported.
	case nil:
		return false
	case interface{ SQLState() string }:
		return known.SQLState() == k.postgres
	case interface{ Unwrap() []error }:
		return slices.ContainsFunc(known.Unwrap(), k.matches)
	}
	if value := reflect.Indirect(reflect.ValueOf(err)); value.Kind() == reflect.Struct {
		if number := value.FieldByName("Number"); number.IsValid() && number.CanUint() && value.Type().Name() == "MySQLError" {
			return slices.Contains(k.mysql, number.Uint())
		}
		if strings.Contains(value.Type().PkgPath(), "sqlite") {
			return slices.ContainsFunc(k.sqlite, func(words string) bool {
				return strings.Contains(err.Error(), words)
			})
		}
	}
	return k.matches(errors.Unwrap(err))
}
