package softdelete

import (
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/read"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

// revealed lists the models whose deleted rows are seen. A nil type is all.
const revealed switches.Switch[[]reflect.Type] = "softdelete:with_deleted"

// WithDeleted lets a statement, with its joins and preloads, also see the
// deleted rows of the given models, or with none given of all. Unlike Unscoped
// it leaves Delete a soft delete.
func WithDeleted(models ...any) clause.Expression {
	return pipeline.Needing(behaviorName, func(stmt *gorm.Statement) {
		types, _ := revealed.Get(stmt.DB)
		types = slices.Clip(types)
		if len(models) == 0 {
			types = append(types, nil)
		}
		for _, model := range models {
			typ := reflect.TypeOf(model)
			for typ != nil && slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Slice, reflect.Array}, typ.Kind()) {
				typ = typ.Elem()
			}
			if typ == nil || typ.Kind() != reflect.Struct {
				_ = stmt.AddError(errorf("WithDeleted was given a %T (pass a model, such as &Order{}): %w", model, gorm.ErrInvalidValue))
				return
			}
			types = append(types, typ)
		}
		stmt.Settings.Store(string(revealed), types)
	})
}

// OnlyDeleted limits a statement's own model to its deleted rows. Joins and
// preloads see live rows as before. On a model that cannot be soft-deleted the
// statement fails with ErrUnsupported.
func OnlyDeleted() clause.Expression {
	return pipeline.Needing(behaviorName, func(stmt *gorm.Statement) {
		onlyDeleted.Is(nil).ModifyStatement(stmt)
		// The model is known only once the statement runs.
		stmt.Scopes(requireDeletable)
	})
}

// onlyDeleted holds further conditions for the deleted rows.
const onlyDeleted switches.Note[[]clause.Expression] = "softdelete:only_deleted"

// requireDeletable keeps a statement that asks for deleted rows from getting,
// or removing, live ones where no rules would filter it.
func requireDeletable(db *gorm.DB) *gorm.DB {
	model := db.Statement.Model
	if model == nil {
		model = db.Statement.Dest
	}
	if _, _, err := deletable(db, model); db.Error == nil {
		_ = db.AddError(err)
	}
	return db
}

// deletable starts a helper's call on a model that must be soft-deletable.
func deletable(db *gorm.DB, model any) (pipeline.Call, registry.Table, error) {
	call, err := pipeline.For(db, behaviorName)
	if err != nil {
		return call, registry.Table{}, err
	}
	table, err := call.TableOf(model)
	if err == nil && rulesOf(table) == nil {
		err = errNotDeletable(table.Schema.Name)
	}
	return call, table, err
}

// Live is the condition that a row of the model is live, for SQL in which the
// plugin cannot see the table. alias is what that SQL calls the table; ""
// stands for the table's own name. No switch affects it.
//
//	db.Joins("JOIN comments c ON c.post_id = posts.id AND ?", softdelete.Live(&Comment{}, "c"))
func Live(model any, alias string) clause.Expression {
	return sqltext.Func(func(b clause.Builder) {
		stmt, ok := b.(*gorm.Statement)
		if !ok {
			_ = b.AddError(errorf("Live is for a GORM statement, not a %T: %w", b, ErrUnsupported))
			return
		}
		_, table, err := deletable(stmt.DB, model)
		if err != nil {
			if stmt.Error == nil {
				_ = stmt.AddError(err)
			}
			return
		}
		name := alias
		if name == "" {
			name = table.Schema.Table
		}
		rulesOf(table).Live(stmt.DB, name).Build(b)
	})
}

func (r *rules) Read(query *read.Read, source *read.Source) error {
	if r.untagged && r.readsLikeGORM(query.DB, source) {
		return nil
	}
	source.ClaimDeletedAt()
	switch {
	case source.Role == read.Main:
		if condition := r.visible(query.DB); condition != nil {
			source.Filter(condition)
		}
	case !r.seesDeleted(query.DB):
		source.Filter(r.Live(query.DB, source.Alias))
	}
	return nil
}

// readsLikeGORM reports whether GORM's own SQL for a gorm.DeletedAt is right.
func (r *rules) readsLikeGORM(db *gorm.DB, source *read.Source) bool {
	if _, only := onlyDeleted.Get(db); only && source.Role == read.Main || source.EscapesGORM() {
		return false
	}
	return !r.seesDeleted(db) || db.Statement.Unscoped && source.Role != read.Link
}

// visible is the condition for the rows of its own model that a statement sees,
// or nil for all.
func (r *rules) visible(db *gorm.DB) clause.Expression {
	if further, only := onlyDeleted.Get(db); only {
		return clause.And(append([]clause.Expression{r.deleted(db)}, further...)...)
	}
	if r.seesDeleted(db) {
		return nil
	}
	return r.Live(db, clause.CurrentTable)
}

func (r *rules) seesDeleted(db *gorm.DB) bool {
	types, _ := revealed.Get(db)
	return db.Statement.Unscoped || slices.Contains(types, nil) || slices.Contains(types, r.model.ModelType)
}
