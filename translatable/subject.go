package translatable

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// subject is the row that Set, SetAll, Remove, All or Reload was called on.
type subject struct {
	*rules
	pipeline.Row
	call pipeline.Call
	ctx  context.Context
}

func subjectOf(db *gorm.DB, row any) (subject, error) {
	call, err := pipeline.For(db, behaviorName)
	if err != nil {
		return subject{}, err
	}
	target, err := call.RowOf(row)
	if err != nil {
		return subject{}, err
	}
	r, err := rulesOf(target.Table)
	return subject{r, target, call, call.DB.Statement.Context}, err
}

func rulesOf(table registry.Table) (*rules, error) {
	r := registry.RulesOf[*rules](table)
	if r == nil {
		return nil, fmt.Errorf(`translatable: %s has no translated field (tag one with translatable:"true"): %w`, table.Schema.Name, ErrNotTranslatable)
	}
	return r, nil
}

func (s subject) byKey() clause.Expression { return s.Table.In(s.Table.Key(), s.Key) }

// blank returns a pointer to a new struct of the model.
func (s subject) blank() reflect.Value { return reflect.New(s.model.ModelType) }

// wholeTable is the table that Import, ImportGedmo or Reindex was called on.
type wholeTable struct {
	*rules
	call  pipeline.Call
	table registry.Table
	// conditions are those of the application's callbacks.
	conditions []clause.Expression
}

func wholeTableOf(db *gorm.DB, model any) (w wholeTable, err error) {
	if w.call, err = pipeline.For(db, behaviorName); err != nil {
		return w, err
	}
	if w.table, err = w.call.TableOf(model); err != nil {
		return w, err
	}
	if w.rules, err = rulesOf(w.table); err != nil {
		return w, err
	}
	w.conditions, err = w.call.UpdateConditions(w.table)
	return w, err
}

// hold locks the rows with the keys, deleted or not, and returns the keys of those that exist.
func (w wholeTable) hold(tx *store.Tx, keys []change.Tuple) ([]change.Tuple, error) {
	query := store.Query{Table: w.table, Fields: w.table.Key(), Where: w.conditions, Reading: store.ForUpdate}
	found, err := tx.SelectIn(query, w.table.Key(), change.Distinct(slices.Clone(keys)))
	if err != nil {
		return nil, err
	}
	return found, w.storeOf(tx, w.table).Lock(found)
}
