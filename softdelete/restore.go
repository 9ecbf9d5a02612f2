package softdelete

import (
	"errors"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

// Restore undoes the delete of the rows that db.Delete(value, conds...) would
// name, and of the rows which that delete cascaded to. On a row that is only
// scheduled, it calls the deletion off.
//
// RowsAffected counts the named rows that were restored. With no key and no
// condition the error is gorm.ErrMissingWhereClause, and where a unique key is
// taken it is ErrConflict.
func Restore(db *gorm.DB, value any, conds ...any) *gorm.DB {
	if db == nil || db.Config == nil {
		return &gorm.DB{Config: &gorm.Config{}, Error: errorf("%w", gorm.ErrInvalidDB)}
	}
	model := value
	if model == nil {
		model = db.Statement.Model
	}
	call, table, err := deletable(db, model)
	if pointer := reflect.ValueOf(model); err == nil && pointer.Kind() == reflect.Pointer && pointer.IsNil() {
		err = gorm.ErrInvalidValue
	}
	if err != nil {
		failed := db.Session(&gorm.Session{})
		failed.Error = err
		return failed
	}

	rows := call.DB
	if len(conds) > 0 {
		rows = rows.Where(conds[0], conds[1:]...)
	}
	for _, condition := range keyConditions(rows.Statement.Context, table, value, call.DB.Statement.Model) {
		rows = rows.Where(condition)
	}
	// Writers that race for one unique value deadlock on MySQL, inside its
	// duplicate check. A second try tells the loser of the conflict.
	var result *gorm.DB
	err = call.RunWhole(rows, func(rows *gorm.DB) error {
		result = restore(rows, table, model)
		return result.Error
	})
	result.Error = err
	return result
}

func restore(rows *gorm.DB, table registry.Table, model any) *gorm.DB {
	job := &restoring{hooked: !rows.Statement.SkipHooks}
	result := rulesOf(table).command(job.plan).Update(marksOnly(rows, model))
	if store.IsDuplicate(result.Error) && !errors.Is(result.Error, ErrConflict) &&
		(job.hooks == nil || !job.hooks.failed) {
		result.Error = errorf("restoring %s: %w: %w", table.Schema.Name, ErrConflict, result.Error)
	}
	return result
}

// marksOnly prepares an update of the model that runs no update hooks and saves
// no associations, and that the other behaviors still take for a real change.
func marksOnly(db *gorm.DB, model any) *gorm.DB {
	db = db.Session(&gorm.Session{SkipHooks: true}).Model(model).Clauses(switches.NotUpdateColumn.Is(true))
	db.Statement.Selects = nil
	db.Statement.Omits = append(slices.Clip(db.Statement.Omits), clause.Associations)
	return db
}

// restoring is one restore.
type restoring struct {
	hooked bool
	hooks  *hooking
}

func (job *restoring) plan(w write) (*pipeline.Step, error) {
	w.only(w.r.marked())
	if _, only := onlyDeleted.Get(w.DB); only {
		w.hideUnseen()
	}
	if err := w.r.assign(w.Write, mark{}); err != nil {
		return nil, err
	}
	w.planUniques()
	job.hooks = w.planHooks(restoreHooks, job.hooked)
	c, err := w.planCascade()
	c.restores = true
	return &pipeline.Step{Apply: steps(job.hooks.before, w.guardUniques, c.follow, job.hooks.leaveAfter)}, err
}
