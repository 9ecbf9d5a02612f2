package softdelete

import (
	"reflect"
	"slices"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// purgeChunk is how many of the model's rows one transaction removes.
const purgeChunk = 1000

// Purge removes for good the model's rows that were deleted before the given
// time, with the rows that they cascade to and their many-to-many links. It
// honours db's conditions, and runs no hooks. It removes no live row: it passes
// over a deleted row that has a live one below it, and does not count that row.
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
	return call.EachPage(table, purgeChunk, p.next, p.remove)
}

// purge goes through a table in the order of its key.
type purge struct {
	table registry.Table
	due   []clause.Expression
}

// rows is a statement on the due rows that meet the caller's conditions and these.
func (p purge) rows(tx *store.Tx, conditions ...clause.Expression) *gorm.DB {
	db := tx.Session().Session(&gorm.Session{SkipHooks: true, AllowGlobalUpdate: true}).Unscoped()
	db.Statement.Selects = nil
	delete(db.Statement.Clauses, "ORDER BY")
	return db.Model(reflect.New(p.table.Schema.ModelType).Interface()).Clauses(onlyDeleted.Is(slices.Concat(p.due, conditions)))
}

func (p purge) next(tx *store.Tx, page pipeline.Page) ([]change.Tuple, error) {
	rows := p.rows(tx, page.After...).Clauses(clause.Select{Expression: page.Key}, clause.OrderBy{Expression: page.Key})
	return store.Tuples(rows.Limit(page.Size), p.table.Key())
}

// remove checks the conditions again, as a row may have been restored meanwhile.
func (p purge) remove(tx *store.Tx, keys []change.Tuple) (int64, error) {
	result := rulesOf(p.table).command(func(w write) (*pipeline.Step, error) {
		w.Plan.Filter(p.table.In(p.table.Key(), keys...))
		w.hideUnseen()
		return w.planRemoval(purged, func(below []change.Tuple) error {
			due, err := p.countDue(tx, below)
			*w.After.RowsAffected() += due
			return err
		})
	}).Delete(p.rows(tx))
	return result.RowsAffected, result.Error
}

// countDue counts the due rows among those that a cascade takes before their own page has come.
func (p purge) countDue(tx *store.Tx, keys []change.Tuple) (total int64, err error) {
	for page := range slices.Chunk(keys, purgeChunk) {
		var due int64
		if err := p.rows(tx, p.table.In(p.table.Key(), page...)).Count(&due).Error; err != nil {
			return 0, err
		}
		total += due
	}
	return total, nil
}
