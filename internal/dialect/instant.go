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
//
// The offset follows as "+01:00", or as " +0100 CET" from a driver that writes Time.String.
const (
	sqliteZone   = "ltrim(substr(?, 20), '.0123456789')"
	sqliteOffset = "CASE WHEN ? GLOB '* [+-][0-9][0-9][0-9][0-9]*'" +
		" THEN substr(" + sqliteZone + ", 2, 3) || ':' || substr(" + sqliteZone + ", 5, 2) ELSE " + sqliteZone + " END"
	sqliteSeconds = "CAST(strftime('%s', substr(?, 1, 19) || " + sqliteOffset + ") AS INTEGER)"
	sqliteNanos   = "round(CAST('0' || substr(?, 20) AS REAL) * 1e9)"
)

func (d Types) compareInstant(column clause.Column, operator string, t time.Time) clause.Expression {
	if d != sqlite {
		return clause.Expr{SQL: "? " + operator + " ?", Vars: []any{column, t}}
	}
	return clause.Expr{
		SQL:  "(" + sqliteSeconds + ", " + sqliteNanos + ") " + operator + " (?, ?)",
		Vars: []any{column, column, column, column, column, column, t.Unix(), t.Nanosecond()},
	}
}

// ComparesTimes reports whether Before and After can read a time as the connection's driver writes it.
func (d Types) ComparesTimes(c Conn) (bool, error) {
	if d != sqlite {
		return true, nil
	}
	sent := time.Date(2001, 2, 3, 12, 0, 0, 0, time.UTC)
	return Dialect(d).Exists(c, clause.Expr{
		SQL:  "SELECT 1 FROM (SELECT ? AS sent) WHERE ?",
		Vars: []any{sent, d.compareInstant(clause.Column{Name: "sent"}, "=", sent)},
	})
}
