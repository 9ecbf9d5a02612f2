package change

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// Branch is one value of a column and the keys of the rows that get it.
type Branch struct {
	Keys  []Tuple
	Value clause.Expression
}

// CaseVars is the most values that Case binds for each row.
func (t Table) CaseVars() int { return 2*len(t.Key()) + 1 }

// Case is the value that gives rows of the current table their branch's value,
// and leaves the field of all others as it is.
func (t Table) Case(field *schema.Field, branches []Branch) clause.Expression {
	// A database tries the branches in turn for every row, so many are put in
	// blocks that it can pass over with one lookup each.
	const block = 64
	if len(branches) > 2*block {
		var blocks []Branch
		for part := range slices.Chunk(branches, max(block, len(branches)/(2*block)+1)) {
			var keys []Tuple
			for _, branch := range part {
				keys = append(keys, branch.Keys...)
			}
			blocks = append(blocks, Branch{keys, t.flatCase(field, part)})
		}
		branches = blocks
	}
	return t.flatCase(field, branches)
}

func (t Table) flatCase(field *schema.Field, branches []Branch) clause.Expression {
	return t.caseElse(branches, sqltext.List([]clause.Column{{Table: clause.CurrentTable, Name: field.DBName}}))
}

func (t Table) caseElse(branches []Branch, otherwise clause.Expression) clause.Expression {
	return sqltext.Func(func(b clause.Builder) {
		sqltext.Write(b, "CASE")
		for _, branch := range branches {
			sqltext.Write(b, " WHEN ")
			t.In(t.Key(), branch.Keys...).Build(b)
			sqltext.Write(b, " THEN ")
			branch.Value.Build(b)
		}
		sqltext.Write(b, " ELSE ")
		otherwise.Build(b)
		sqltext.Write(b, " END")
	})
}

// Assignments is the SET for these existing rows, with the behaviors' edits.
// varying counts the columns that differ from row to row.
func (rs *Rows) Assignments(rows []*Row) (set clause.Set, varying int) {
	columns := slices.Clip(rs.set)
	for _, row := range rows {
		for _, e := range row.edits {
			if !slices.ContainsFunc(columns, func(a assignment) bool { return a.field == e.field }) {
				columns = append(columns, assignment{column: clause.Column{Name: e.field.DBName}, field: e.field})
			}
		}
	}
	var keyColumns clause.Set
	set = make(clause.Set, 0, len(columns))
	for _, a := range columns {
		branches, everyRow := branchesOf(a, rows)
		next := clause.Assignment{Column: a.column, Value: a.value.bound}
		switch {
		case len(rows) == 0:
		case len(branches) == 0:
			continue
		case rs.upsert != nil && everyRow && rows[0].replaces(a) && len(rows) < len(rs.all):
			// A row that another writer has added since the read still gets the caller's expression.
			next.Value = rs.Table.caseElse(branches, a.value)
			varying++
		case len(branches) == 1 && everyRow:
			next.Value = branches[0].Value.(Value).bound
		default:
			for i, branch := range branches {
				if bound := branch.Value.(Value).bound; a.proposed != nil && isExpression(bound) {
					branches[i].Value = rs.Table.dialect.Inserts().Proposed(a.proposed.DBName)
				}
			}
			next.Value = rs.Table.Case(a.field, branches)
			varying++
		}
		// MySQL assigns from left to right, and a CASE must see the old key.
		if a.field != nil && a.field.PrimaryKey && len(rs.edited) > 0 {
			keyColumns = append(keyColumns, next)
		} else {
			set = append(set, next)
		}
	}
	return append(set, keyColumns...), varying
}

// branchesOf groups the rows by the Value that they get in one column.
func branchesOf(a assignment, rows []*Row) (branches []Branch, everyRow bool) {
	everyRow = true
	index := map[string]int{}
	for _, row := range rows {
		id, value := "caller", a.value
		written := a.origin != Absent
		if e := row.edit(a.field); e != nil {
			value, written = e.written(true)
			id = value.exactID()
		} else if result, replaces := row.resultOf(a); replaces {
			id, value = result.exactID(), result
		}
		if !written {
			everyRow = false
			continue
		}
		i, seen := index[id]
		if !seen {
			i, index[id] = len(branches), len(branches)
			branches = append(branches, Branch{Value: value})
		}
		branches[i].Keys = append(branches[i].Keys, row.Key())
	}
	return branches, everyRow
}

// HasLongCase reports whether the write gives a great many rows values of their own.
func (rs *Rows) HasLongCase() bool {
	const long = 1000
	if len(rs.all) <= long {
		return false
	}
	rows := Existing(rs.Active())
	_, varying := rs.Assignments(rows)
	return len(rows) > long && varying > 0
}

// resultOf returns the result that a stored row gets in place of the assignment's expression.
func (r *Row) resultOf(a assignment) (Value, bool) {
	for i := 0; r.Exists() && i < len(r.computed) && !a.ruled; i++ {
		if result := r.computed[i]; result.Field == a.field {
			return result.Value, result.Replaces
		}
	}
	return Value{}, false
}

func (r *Row) replaces(a assignment) bool {
	_, replaces := r.resultOf(a)
	return replaces
}
