package dialect

import (
	"time"

	"gorm.io/gorm/clause"
)

// Before is the condition that a time column holds an instant earlier than t.
func (d Types) Before(column clause.Column, t time.Time) clause.Expression {
	return d.compareInstant(column, "<", t)
}

// After is the condition that a time column holds an instant later than t.
func (d Types) After(column clause.Column, t time.Time) clause.Expression {
	return d.compareInstant(column, ">", t)
}

// SQLite keeps a time as text with its offset, and its date functions round to
// milliseconds. So the fraction, from character 20 on, is read apart.
const (
	sqliteSeconds = "CAST(strftime('%s', substr(?, 1, 19) || ltrim(substr(?, 20), '.0123456789')) AS INTEGER)"
	sqliteNanos   = "round(CAST('0' || substr(?, 20) AS REAL) * 1e9)"
)

func (d Types) compareInstant(column clause.Column, operator string, t time.Time) clause.Expression {
	if d != sqlite {
		return clause.Expr{SQL: "? " + operator + " ?", Vars: []any{column, t}}
	}
	return clause.Expr{
		SQL:  "(" + sqliteSeconds + ", " + sqliteNanos + ") " + operator + " (?, ?)",
		Vars: []any{column, column, column, t.Unix(), t.Nanosecond()},
	}
}
