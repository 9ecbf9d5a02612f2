package softdelete

import (
	"context"
	"database/sql"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// marker is the columns that say whether a row is deleted. A row is marked when
// either is set, and a marked row is deleted unless it is only scheduled.
//
// Either is enough, so that rows from before one of them was added stay hidden.
type marker struct {
	columns *change.Columns
	// at has no Field on a model with a flag alone.
	at   meta.TimeField
	flag *schema.Field
	// zero is gorm.DeletedAt's zeroValue: what a live row holds, if not NULL.
	zero      sql.NullString
	timeaware bool

	// fields has at first.
	fields []*schema.Field
	// unmarked is the condition that a row of the current table is not marked.
	unmarked clause.Expression
}

// complete derives the rest from the columns. It is false if there are none.
func (m *marker) complete() bool {
	m.fields = slices.Clip(slices.DeleteFunc([]*schema.Field{m.at.Field, m.flag}, func(f *schema.Field) bool { return f == nil }))
	m.unmarked = m.unset(clause.CurrentTable, nil)
	return len(m.fields) > 0
}

// Markers has at first.
func (m marker) Markers() []*schema.Field { return m.fields }

func (m marker) Expires() bool { return m.timeaware }

func (m marker) Live(db *gorm.DB, alias string) clause.Expression {
	switch {
	case !m.timeaware && alias == clause.CurrentTable:
		return m.unmarked
	case !m.timeaware:
		return m.unset(alias, nil)
	}
	column := clause.Column{Table: alias, Name: m.at.DBName}
	if m.at.Unit != 0 {
		return m.unset(alias, clause.Gt{Column: column, Value: m.count(db.NowFunc())})
	}
	return m.unset(alias, m.columns.After(column, db.NowFunc()))
}

// unset is the condition that no marker is set, but for an at that meets excuse.
func (m marker) unset(alias string, excuse clause.Expression) clause.Expression {
	var all []clause.Expression
	if m.at.Field != nil {
		column := clause.Column{Table: alias, Name: m.at.DBName}
		either := []clause.Expression{clause.Eq{Column: column, Value: m.zero}}
		if m.at.Unit != 0 {
			either = append(either, clause.Expr{SQL: "? = 0", Vars: []any{column}})
		}
		if excuse != nil {
			either = append(either, excuse)
		}
		all = append(all, anyOf(either...))
	}
	if m.flag != nil {
		all = append(all, clause.Expr{SQL: "? IS NOT TRUE", Vars: []any{clause.Column{Table: alias, Name: m.flag.DBName}}})
	}
	return clause.And(all...)
}

// anyOf is clause.Or, which GORM would join to its neighbours by OR if it had
// one part.
func anyOf(conditions ...clause.Expression) clause.Expression {
	if len(conditions) == 1 {
		return conditions[0]
	}
	return sqltext.Func(clause.Or(conditions...).Build)
}

// deleted is the opposite of Live, for the current table.
func (m marker) deleted(db *gorm.DB) clause.Expression {
	if !m.timeaware {
		return m.marked()
	}
	return clause.Expr{SQL: "(?) IS NOT TRUE", Vars: []any{m.Live(db, clause.CurrentTable)}}
}

// marked is the condition that a row of the current table is deleted or scheduled.
func (m marker) marked() clause.Expression {
	if m.flag == nil && m.at.Unit == 0 && !m.zero.Valid {
		return clause.Neq{Column: clause.Column{Table: clause.CurrentTable, Name: m.at.DBName}}
	}
	return clause.Expr{SQL: "(?) IS NOT TRUE", Vars: []any{m.unmarked}}
}

// datedBefore is the condition that at is set, to a time before t.
func (m marker) datedBefore(t time.Time) clause.Expression {
	column := clause.Column{Table: clause.CurrentTable, Name: m.at.DBName}
	switch {
	case m.at.Unit != 0:
		return clause.And(clause.Neq{Column: column, Value: 0}, clause.Lte{Column: column, Value: m.count(t.Add(-time.Nanosecond))})
	case m.zero.Valid:
		return clause.And(clause.Neq{Column: column, Value: m.zero}, m.columns.Before(column, t))
	}
	return m.columns.Before(column, t)
}

// count is t in an integer column's unit, or the nearest that the column holds.
func (m marker) count(t time.Time) int64 {
	most, _ := meta.Highest(m.at.Field)
	switch {
	case t.Unix() < 0:
		return 0
	case t.Unix() >= most/int64(time.Second/m.at.Unit):
		return most
	}
	return m.at.Count(t)
}

func (m marker) Unmarked(db *gorm.DB) string {
	var all []string
	if m.at.Field != nil {
		switch column := db.Statement.Quote(m.at.DBName); {
		case m.at.Unit != 0:
			all = append(all, "("+column+" IS NULL OR "+column+" = 0)")
		case m.zero.Valid:
			all = append(all, column+" = '"+strings.ReplaceAll(m.zero.String, "'", "''")+"'")
		default:
			all = append(all, column+" IS NULL")
		}
	}
	if m.flag != nil {
		all = append(all, db.Statement.Quote(m.flag.DBName)+" IS NOT TRUE")
	}
	return strings.Join(all, " AND ")
}

func (m marker) IsLive(db *gorm.DB, markers change.Tuple) bool {
	if m.flag != nil && !markers[len(markers)-1].IsZero() {
		return false
	}
	if m.at.Field == nil {
		return true
	}
	at, set := m.instant(markers[0])
	return !set || m.timeaware && m.isLater(at, db.NowFunc())
}

func (m marker) DeletionTime(markers change.Tuple) time.Time {
	if m.at.Field != nil {
		if at, set := m.instant(markers[0]); set {
			return at
		}
	}
	return time.Time{}
}

// isLater compares a value of at with a time, as the database does.
func (m marker) isLater(at, t time.Time) bool {
	return m.columns.Compared(m.at.Field, at).After(m.columns.Compared(m.at.Field, t))
}

// instant returns the time in a value of at. It is false where at is not set.
func (m marker) instant(value change.Value) (time.Time, bool) {
	if m.at.Unit != 0 {
		n, _ := value.Int()
		return m.at.Instant(n), !value.IsZero()
	}
	t, _ := value.Time()
	if m.zero.Valid && !value.IsNull() {
		// zeroValue names no zone, so the database has read it in its own.
		zero, known := m.noTime().Time()
		return t, !known || t.Sub(zero).Abs() >= meta.Day
	}
	return t, !value.IsNull()
}

// noTime is what at holds on a row that is not marked.
func (m marker) noTime() change.Value {
	switch {
	case m.zero.Valid:
		return change.ValueOf(context.Background(), m.at.Field, m.zero.String)
	case m.at.Unit != 0 && (m.at.NotNull || !meta.IsNullable(m.at.Field)):
		return change.Int(0)
	}
	return change.Value{}
}
