package translatable

import (
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// translateConditions has a write's conditions and expressions see what the
// locale shows. That takes a read, so it is left out where they name no
// translated column.
func (wr *writing) translateConditions() error {
	w, through := wr.w, wr.lensOf(wr.choice.locale)
	if through.isDefault() || !w.Asked.Alters() {
		return nil
	}
	named := wr.callersSQL()
	if !named.hasAny(wr.fields) {
		return nil
	}
	l, err := wr.layoutOf(w.Table, func() *store.Tx { return w.Tx })
	if err != nil {
		return err
	}
	view := wr.overlay(wr.target, l.columnsFor(func() *mentions { return named }), through)
	if lookup := wr.lookup(w.DB.Statement, w.Table, wr.target, through); lookup != nil && w.Kind != change.Create {
		w.Plan.Filter(lookup)
	}
	wr.readsThrough = true
	w.Plan.ReadThrough(w.Tx.ForWrite(view, w.Kind))
	return nil
}

// callersSQL gathers the write's conditions and expressions, and notes the
// columns that are derived from translated ones.
func (wr *writing) callersSQL() *mentions {
	stmt := wr.w.DB.Statement
	conflict, _ := stmt.Clauses["ON CONFLICT"].Expression.(clause.OnConflict)
	named := mentionsIn(change.Conditions(stmt), stmt.Clauses["ORDER BY"].Expression, conflict.Where)
	for _, f := range wr.w.Asked.Assigned() {
		value, _ := wr.w.Asked.Assignment(f)
		if column, ok := value.Given().(clause.Column); value.Known() || ok && column.Table == "excluded" {
			continue
		}
		named.AddVar(named, value.Given())
		if wr.field(f.DBName) == nil && mentionsIn(value.Given()).hasAny(wr.fields) {
			wr.derived = append(wr.derived, f)
		}
	}
	return named
}
