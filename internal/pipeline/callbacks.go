package pipeline

import (
	"errors"
	"reflect"
	"runtime"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/logger"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

// An application may keep its tenants apart by callbacks that add a condition to
// each statement. A helper that runs SQL of its own must add those too. It learns
// them from a dry run, which ends where GORM would build the statement.

const conditionsWanted switches.Note[func(*gorm.Statement)] = "behaviors:conditions_wanted"

// showToCallbacks has send run a statement as such a dry run, if the chain has callbacks
// of others. seen gets the statement as they leave it.
func showToCallbacks(db *gorm.DB, callbacks chain, send func(*gorm.DB) *gorm.DB, seen func(*gorm.Statement)) error {
	if !hasOthersCallbacks(callbacks) {
		return nil
	}
	dry := db.Session(&gorm.Session{DryRun: true, SkipHooks: true, SkipDefaultTransaction: true, Logger: logger.Discard})
	if err := send(dry.Clauses(conditionsWanted.Is(seen))).Error; !errors.Is(err, gorm.ErrRecordNotFound) {
		return err
	}
	return nil
}

// UpdateConditions returns what the application's callbacks add to an update of the table.
func (c Call) UpdateConditions(table registry.Table) ([]clause.Expression, error) {
	return c.updateConditions(table, nil)
}

// updateConditions shows the callbacks a row's key, as they may refuse an update without one.
func (c Call) updateConditions(table registry.Table, key change.Tuple) ([]clause.Expression, error) {
	return c.addedConditions(table, key, c.DB.Callback().Update(), func(db *gorm.DB) *gorm.DB {
		return db.Updates(map[string]any{})
	})
}

// QueryConditions is UpdateConditions for a query.
func (c Call) QueryConditions(table registry.Table) ([]clause.Expression, error) {
	return c.addedConditions(table, nil, c.DB.Callback().Query(), func(db *gorm.DB) *gorm.DB {
		return db.Find(db.Statement.Model)
	})
}

func (c Call) addedConditions(table registry.Table, key change.Tuple, callbacks chain, run func(*gorm.DB) *gorm.DB) ([]clause.Expression, error) {
	if !hasOthersCallbacks(callbacks) {
		return nil, nil
	}
	model := reflect.New(table.Schema.ModelType)
	for i, part := range key {
		if err := part.Store(c.DB.Statement.Context, table.Key()[i], model.Elem()); err != nil {
			return nil, err
		}
	}
	db := c.DB.Session(&gorm.Session{NewDB: true}).Model(model.Interface())
	c.DB.Statement.Settings.Range(func(key, value any) bool {
		db.Statement.Settings.Store(key, value)
		return true
	})
	if db.Statement.Unscoped = c.DB.Statement.Unscoped; table.Name != table.Schema.Table {
		db = db.Table(table.Name)
	}
	var added []clause.Expression
	err := showToCallbacks(db, callbacks, run, func(seen *gorm.Statement) { added = change.Conditions(seen) })
	if err != nil || len(added) == 0 {
		return nil, err
	}
	return []clause.Expression{clause.Expr{SQL: "(?)", Vars: []any{change.All(added...)}}}, nil
}

// unlessConditionsWanted ends such a dry run with an error that tracing ignores,
// so that no later callback takes it for a write.
func unlessConditionsWanted(around func(*gorm.DB, callback)) func(*gorm.DB, callback) {
	return func(db *gorm.DB, inner callback) {
		if db.DryRun && db.Error == nil {
			if seen, wanted := conditionsWanted.Get(db); wanted {
				seen(db.Statement)
				db.Error = gorm.ErrRecordNotFound
			}
		}
		around(db, inner)
	}
}

// hasOthersCallbacks reports whether the chain has any of the application's, or of
// another plugin. GORM does not export its list. Names tell nothing, as an
// application may replace one of GORM's.
func hasOthersCallbacks(c chain) bool {
	all := reflect.ValueOf(c).Elem().FieldByName("callbacks")
	if all.Kind() != reflect.Slice {
		return true
	}
	for i := range all.Len() {
		handler := all.Index(i).Elem().FieldByName("handler")
		if handler.Kind() != reflect.Func {
			return true
		}
		name := runtime.FuncForPC(handler.Pointer()).Name()
		if !handler.IsNil() && !slices.ContainsFunc(knownPackages, func(prefix string) bool { return strings.HasPrefix(name, prefix) }) {
			return true
		}
	}
	return false
}

// knownPackages have callbacks that add no condition, and can run twice.
var knownPackages = []string{"gorm.io/gorm/callbacks.", "gorm.io/plugin/dbresolver.", reflect.TypeFor[Call]().PkgPath() + "."}
