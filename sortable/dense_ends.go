package sortable

import (
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

func (s *positions) readEnds(all []*list) error {
	err := s.readLast(all)
	for _, l := range all {
		if l.end = s.base; !l.empty {
			l.end = max(s.base, l.last+1)
		}
	}
	return err
}

// askForEnd has the statement that holds a write's one row read the last number of its
// list too, which saves a round trip. The list is locked by then.
func (o *ordering) askForEnd() {
	w := o.w
	if w.Kind == change.Create || !w.Asked.Single() || o.table.Expires() {
		return
	}
	members := o.tx.Live(o.table)
	for _, field := range o.group {
		members = append(members, clause.Eq{Column: current(field), Value: clause.Column{Table: w.DB.Statement.Table, Name: field.DBName}})
	}
	const alias = "list_row"
	w.Plan.ReadBeside(o.field, change.Aliased(alias, clause.Expr{
		SQL: "(SELECT MAX(?) FROM ? " + alias + " WHERE ?)", Vars: []any{current(o.field), o.table, change.All(members...)},
	}))
}

// findEnds is readEnds, unless askForEnd has the answer. That is NULL for a group with a NULL.
func (o *ordering) findEnds(lists []*list) error {
	if e := &o.entries[0]; len(lists) == 1 && e.wasLive && e.from == lists[0] {
		if last, known := e.row.Beside(o.field).Int(); known {
			e.from.end = max(o.base, last+1)
			return nil
		}
	}
	return o.readEnds(lists)
}
