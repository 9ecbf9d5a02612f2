package softdelete

import (
	"reflect"
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// dropCarried takes out the marks that merely came along in a struct: it may
// have been loaded before a delete or a restore.
func (w write) dropCarried() {
	if at, _ := w.Asked.Assignment(w.r.at.Field); w.isUntagged() && w.Kind == change.Update && w.refusesDeleted() && w.r.IsLive(w.DB, change.Tuple{at}) {
		return // Only live rows are written, and stay live.
	}
	dropped := false
	for _, field := range w.r.Owned() {
		if _, origin := w.Asked.Assignment(field); origin == change.Carried || origin == change.Named && w.Asked.UpdatesAll() {
			w.Plan.Drop(field)
			dropped = true
		}
	}
	if dropped && slices.ContainsFunc(w.Asked.Structs(), w.looksDeleted) {
		w.Plan.Need() // Only the read can put such a struct right.
	}
}

// looksDeleted reports whether a caller's struct says that its row is deleted.
func (w write) looksDeleted(row reflect.Value) bool {
	markers := change.TupleOf(w.DB.Statement.Context, w.r.Markers(), row)
	return len(w.Table.Key()) > 0 && !w.r.IsLive(w.DB, markers)
}

func (w write) refusesDeleted() bool {
	_, only := onlyDeleted.Get(w.DB)
	return !only && !w.r.seesDeleted(w.DB) && len(w.Table.Key()) > 0
}

// planSave fails a Save in its update. GORM's fallback to an upsert would come
// too late, after the row's associations and hooks have been committed.
func (w write) planSave() {
	structs := w.Asked.Structs()
	switch {
	case len(structs) != 1 || len(w.Table.Key()) == 0:
	case w.refusesDeleted():
		w.After.IfNoRow(func() error {
			return w.checkNotDeleted(change.TupleOf(w.DB.Statement.Context, w.Table.Key(), structs[0]))
		})
	default:
		w.Plan.Need() // The struct gets the stored marks.
	}
}

func (w write) checkNotDeleted(key change.Tuple) error {
	query := store.Query{Table: w.Table, Fields: w.Table.Key(), Where: []clause.Expression{w.r.deleted(w.DB)}, Reading: store.Latest}
	found, err := w.Tx.SelectIn(query, w.Table.Key(), []change.Tuple{key})
	if len(found) > 0 {
		return w.r.errDeleted()
	}
	return err
}

// refuseDeleted fails a Save of rows that were read and are deleted. One that
// sees deleted rows may edit them, but a struct that says its row is live either
// is stale or means to restore it, and must not seem to have done so.
func (w write) refuseDeleted() error {
	for _, row := range w.Rows.Active() {
		own, ok := row.Struct()
		if w.wasDeleted(row) && (w.refusesDeleted() || ok && !w.looksDeleted(own)) {
			return w.r.errDeleted()
		}
	}
	return nil
}

func (w write) wasDeleted(row *change.Row) bool { return row.Exists() && !w.Rows.WasLive(row) }

// savedWith returns the relations through which GORM may be saving these rows
// along with their owner. It is nil for a write of the caller's own.
func (w write) savedWith() []*schema.Relationship {
	// GORM sets DisableNestedTransaction for associations, and not for hooks.
	if w.Tx.Cause == nil || w.Tx.Cause.Schema == nil || !w.DB.DisableNestedTransaction {
		return nil
	}
	var relations []*schema.Relationship
	for _, relation := range meta.Relations(w.Tx.Cause.Schema) {
		if relation.FieldSchema == w.Table.Schema || relation.JoinTable == w.Table.Schema {
			relations = append(relations, relation)
		}
	}
	return relations
}
