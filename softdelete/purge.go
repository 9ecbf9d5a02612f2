package softdelete

import (
	"reflect"
	"slices"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// purgeChunk is how many of the model's rows one transaction removes.
const purgeChunk = 1000

// Purge removes for good the model's rows that were deleted before the given
// time, with the rows that they cascade to and their many-to-many links. It
// honours db's conditions, and runs no hooks.
//
// It works in chunks, each a transaction of its own unless db is one. It counts
// the model's matching rows that it removed, also when a later chunk fails.
func Purge(db *gorm.DB, model any, before time.Time) (int64, error) {
	call, table, err := deletable(db, model)
	if err != nil {
		return 0, err
	}
	r := rulesOf(table)
	switch _, limited := call.DB.Statement.Clauses["LIMIT"]; {
	case r.hard == hardNever:
		return 0, r.errForbidden()
	case r.at.Field == nil:
		return 0, errorf("%s has no deletion time to purge by (add an at field, or use Unscoped and Delete with OnlyDeleted): %w", r.model.Name, ErrUnsupported)
	case len(table.Key()) == 0:
		return 0, errorf("%s has no primary key to purge by (give it one): %w", r.model.Name, ErrUnsupported)
	case limited:
		return 0, errorf("Purge with Limit or Offset (narrow it with Where): %w", ErrUnsupported)
	}

	before = before.In(call.DB.NowFunc().Location()) // A column may keep the wall clock alone.
	p := purge{table: table, due: append(keyConditions(call.DB.Statement.Context, table, model), r.datedBefore(before))}
	var total int64
	for more := true; more; {
		var keys []change.Tuple
		var removed int64
		err := call.Transact(table, func(tx *store.Tx) (err error) {
			if keys, err = p.next(tx); err == nil && len(keys) > 0 {
				removed, err = p.remove(tx, keys)
			}
			return err
		})
		if err != nil || len(keys) == 0 {
			return total, err
		}
		total, more, p.last = total+removed, len(keys) == purgeChunk, keys[len(keys)-1]
	}
	return total, nil
}

// purge goes through a table in the order of its key.
type purge struct {
	table registry.Table
	due   []clause.Expression
	last  change.Tuple
}

// rows is a statement on the due rows that meet the caller's conditions and these.
func (p purge) rows(tx *store.Tx, conditions ...clause.Expression) *gorm.DB {
	db := tx.Session().Session(&gorm.Session{SkipHooks: true, AllowGlobalUpdate: true}).Unscoped()
	db.Statement.Selects = nil
	delete(db.Statement.Clauses, "ORDER BY")
	return db.Model(reflect.New(p.table.Schema.ModelType).Interface()).Clauses(onlyDeleted.Is(slices.Concat(p.due, conditions)))
}

func (p purge) next(tx *store.Tx) ([]change.Tuple, error) {
	columns := meta.Columns(clause.CurrentTable, p.table.Key())
	var after []clause.Expression
	if p.last != nil {
		after = append(after, clause.Expr{SQL: "(?) > (?)", Vars: []any{sqltext.List(columns), sqltext.List(p.last)}})
	}
	return store.Tuples(p.rows(tx, after...).
		Clauses(clause.Select{Expression: sqltext.List(columns)}, clause.OrderBy{Expression: sqltext.List(columns)}).
		Limit(purgeChunk), p.table.Key())
}

// remove checks the conditions again, as a row may have been restored meanwhile.
func (p purge) remove(tx *store.Tx, keys []change.Tuple) (int64, error) {
	result := deleteRows(p.rows(tx), func(w write) (*pipeline.Step, error) {
		w.Plan.Filter(p.table.In(p.table.Key(), keys...))
		w.hideUnseen()
		return w.planRemoval(purged)
	})
	return result.RowsAffected, result.Error
}
