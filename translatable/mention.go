package translatable

import (
	"database/sql"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

// mentions gathers the caller's SQL without its bound values, to tell which
// columns it cannot be about. It is a clause.Builder.
type mentions struct {
	strings.Builder
	// opaque is set by SQL that is not to be had here, such as a subquery.
	opaque bool
}

func mentionsIn(parts ...any) *mentions {
	m := &mentions{}
	m.AddVar(m, parts...)
	return m
}

func mentionsInClauses(stmt *gorm.Statement, names ...string) *mentions {
	m := &mentions{}
	for _, name := range names {
		m.AddVar(m, stmt.Clauses[name].Expression)
	}
	return m
}

// mentionsInQuery covers all parts of a SELECT.
func mentionsInQuery(stmt *gorm.Statement) *mentions {
	m := mentionsInClauses(stmt, "SELECT", "FROM", "WHERE", "GROUP BY", "ORDER BY")
	m.WriteQuoted(stmt.Selects)
	for _, join := range stmt.Joins {
		m.WriteQuoted(join.Name)
		m.AddVar(m, join.Conds, join.Expression)
		if join.On != nil {
			m.AddVar(m, *join.On)
		}
	}
	return m
}

func (m *mentions) WriteQuoted(name any) {
	switch name := name.(type) {
	case string:
		m.WriteString(" " + name + " ")
	case []string:
		m.WriteQuoted(strings.Join(name, " "))
	case clause.Column:
		m.WriteQuoted(name.Name)
	case []clause.Column:
		for _, column := range name {
			m.WriteQuoted(column)
		}
	case clause.Expression:
		name.Build(m)
	}
}

func (m *mentions) AddVar(_ clause.Writer, vars ...any) {
	for _, v := range vars {
		m.WriteByte(' ')
		switch v := v.(type) {
		case *gorm.DB, gorm.Valuer:
			m.opaque = true
		case clause.Where:
			// Its Build reorders the conditions, which other statements may share.
			m.AddVar(m, v.Exprs)
		case clause.Column, []clause.Column, clause.Expression:
			m.WriteQuoted(v)
		case sql.NamedArg:
			m.AddVar(m, v.Value)
		case []any:
			m.AddVar(m, v...)
		case []clause.Expression:
			for _, expression := range v {
				m.AddVar(m, expression)
			}
		}
	}
}

// AddError drops the error, which the statement meets again when it is built.
func (*mentions) AddError(err error) error { return err }

// has reports whether the column's name may be in the SQL as a word.
func (m *mentions) has(column string) bool {
	text, column := strings.ToLower(m.String()), strings.ToLower(column)
	for from := 0; !m.opaque; {
		i := strings.Index(text[from:], column)
		if i < 0 {
			return false
		}
		start, end := from+i, from+i+len(column)
		if (start == 0 || !isWordByte(text[start-1])) && (end == len(text) || !isWordByte(text[end])) {
			break
		}
		from = start + 1
	}
	return true
}

func (m *mentions) hasAny(fields []*field) bool {
	return slices.ContainsFunc(fields, func(f *field) bool { return m.has(f.DBName) })
}

func isWordByte(c byte) bool { return c == '_' || 'a' <= c && c <= 'z' || '0' <= c && c <= '9' }

func (m *mentions) isOnly(word string) bool {
	return strings.EqualFold(strings.TrimSpace(m.String()), word)
}
