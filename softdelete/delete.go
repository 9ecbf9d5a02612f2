package softdelete

import (
	"reflect"
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// planDelete turns a Delete into an update of the live rows.
func (w write) planDelete() (*pipeline.Step, error) {
	w.Plan.Soften()
	if err := w.r.assign(w.Write, w.r.markAt(w.Tx, w.Tx.Now())); err != nil {
		return nil, err
	}
	if w.comesWithParent() {
		w.Plan.Filter(clause.Expr{SQL: "1=0"})
		return nil, nil
	}
	again := w.planSecondDelete()
	if _, only := onlyDeleted.Get(w.DB); only {
		w.hideUnseen()
	}
	if structs := w.Asked.Structs(); len(structs) > 1 && slices.ContainsFunc(structs, w.looksDeleted) {
		w.Plan.Need() // Those that keep their time must not be told another.
	}
	hooks := w.planHooks(deleteHooks, !w.DB.Statement.SkipHooks)
	c, err := w.planCascade()
	return &pipeline.Step{Loaded: again.setAside, Apply: steps(again.remove, hooks.before, c.follow, hooks.leaveAfter)}, err
}

// comesWithParent reports whether this is the delete that GORM runs ahead of
// Select("Children").Delete(&parent), for a relation that cascades. Left to
// run, it would count as an earlier delete, which Restore does not undo.
func (w write) comesWithParent() bool {
	parent := w.Tx.Cause
	if parent == nil || parent.Schema == nil || !slices.Contains(parent.BuildClauses, "DELETE") {
		return false
	}
	table, err := w.Tx.Models.Table(parent.Schema)
	if err != nil || rulesOf(table) == nil {
		return false
	}
	selected, _ := parent.SelectAndOmitColumns(true, false)
	return slices.ContainsFunc(rulesOf(table).cascades, func(relation *schema.Relationship) bool {
		if relation.FieldSchema != w.Table.Schema || !selected[relation.Name] {
			return false
		}
		children := relation.ToQueryConditions(parent.Context, parent.ReflectValue)
		return reflect.DeepEqual(children, change.Conditions(w.DB.Statement))
	})
}

// secondDelete is the part of a Delete that hard:second makes final.
type secondDelete struct {
	write
	// keys are those of the caller's structs that say they are deleted. A copy
	// loaded before another writer's delete must not destroy the row.
	keys []change.Tuple
}

func (w write) planSecondDelete() secondDelete {
	s := secondDelete{write: w}
	if w.r.hard == hardSecond {
		for _, row := range w.Asked.Structs() {
			if key, ok := w.Table.KeyOf(w.DB.Statement.Context, row); ok && w.looksDeleted(row) {
				s.keys = append(s.keys, key)
			}
		}
	}
	live := w.r.Live(w.DB, clause.CurrentTable)
	if len(s.keys) == 0 {
		w.only(live)
		return s
	}
	w.Plan.Need()
	w.only(anyOf(live, clause.Expr{SQL: "(?)", Vars: []any{w.Table.In(w.Table.Key(), s.keys...)}}))
	return s
}

func (s secondDelete) setAside() error {
	for _, row := range s.Rows.All() {
		if s.wasDeleted(row) && !s.DB.DryRun {
			row.Skip()
		}
	}
	return nil
}

func (s secondDelete) remove() error {
	var keys []change.Tuple
	for _, row := range s.Rows.All() {
		// The write finds no deleted row but those of s.keys.
		if len(s.keys) > 0 && s.wasDeleted(row) {
			keys = append(keys, row.Key())
		}
	}
	if len(keys) == 0 {
		return nil
	}
	// Afterwards, so that the rows read for the soft delete stay as they were read.
	s.After.Do(func() error {
		plan := func(w write) (*pipeline.Step, error) { return w.planRemoval(purged, nil) }
		removed, err := removeByKey(s.Tx, s.Table, keys, plan)
		*s.After.RowsAffected() += removed
		return err
	})
	return nil
}
