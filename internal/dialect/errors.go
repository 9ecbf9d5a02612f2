package dialect

import (
	"errors"
	"strings"

	"gorm.io/gorm"
)

// The library imports no driver, so it knows errors by SQLSTATE where the
// driver offers one, and else by the fixed start of their text.

// IsMissingTable reports whether a statement named a table that does not exist.
func IsMissingTable(err error) bool {
	return isError(err, "42P01", "Error 1146", "no such table")
}

// IsMissingColumn reports whether a statement named a column that does not exist.
func IsMissingColumn(err error) bool {
	return isError(err, "42703", "Error 1054", "no such column", "has no column named")
}

// IsMissingIndex reports whether a hint named an index that does not exist.
func IsMissingIndex(err error) bool { return isError(err, "", "Error 1176") }

// IsKeyTooLong reports whether MySQL refused an index for the length of its columns.
func IsKeyTooLong(err error) bool { return isError(err, "", "Error 1170", "Error 1071") }

// IsDuplicate reports whether a statement broke a unique key.
func IsDuplicate(err error) bool {
	return errors.Is(err, gorm.ErrDuplicatedKey) || isError(err, "23505", "Error 1062", "UNIQUE constraint failed")
}

// IsDeadlock reports whether the database failed a statement to break a deadlock.
func IsDeadlock(err error) bool {
	return isError(err, "40P01", "Error 1213")
}

// IsChangedRow reports whether MariaDB's snapshot isolation failed a statement.
// Below REPEATABLE READ the snapshot is that of the statement's own subqueries.
func IsChangedRow(err error) bool { return isError(err, "", "Error 1020") }

func isError(err error, state string, texts ...string) bool {
	if err == nil {
		return false
	}
	var coded interface{ SQLState() string }
	if errors.As(err, &coded) {
		return coded.SQLState() == state
	}
	for _, text := range texts {
		if strings.Contains(err.Error(), text) {
			return true
		}
	}
	return false
}
