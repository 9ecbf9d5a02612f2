package translatable

import (
	"context"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// All returns what is stored for a row in each locale, the default too, with no
// fallback. A NULL is left out, and a pointer field gives the value that it
// points to. row is a pointer to a model with its key set, and is not changed.
func All(db *gorm.DB, row any) (Translations, error) {
	s, err := subjectOf(db, row)
	if err != nil {
		return nil, err
	}
	if s.call.DB.DryRun {
		return nil, gorm.ErrDryRunModeUnsupported
	}
	// The row comes from an ordinary query, so that what hides rows hides it too.
	visible := s.query("").Model(s.blank().Interface()).Clauses(clause.Select{Columns: meta.Columns(clause.CurrentTable, slices.Concat(s.Table.Key(), s.columns))})
	rows, err := s.storeOf(s.call.ReadOnly(s.call.DB, s.Table), s.Table).ReadOwnersIn(visible, s.columns)
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, gorm.ErrRecordNotFound
	}
	return s.translationsIn(s.ctx, rows[0])
}

// allOf returns a struct's all field. It is nil where there is no such field, or no struct.
func (r *rules) allOf(ctx context.Context, row reflect.Value) Translations {
	if r.allField == nil || row.Kind() != reflect.Struct {
		return nil
	}
	value, _ := r.allField.ValueOf(ctx, row)
	all, _ := value.(Translations)
	return all
}

// query finds the row in a locale, under the caller's conditions.
func (s subject) query(locale string) *gorm.DB {
	db := s.call.DB.Clauses(In(locale))
	change.SetConditions(db.Statement, change.Narrow(change.Conditions(db.Statement), s.byKey()))
	return db
}

// Reload reads a row again, in a locale. row is a pointer to a model with its
// key set. It honours db's Preload and NoFallback, and leaves the struct's
// columns as they were if it fails.
func Reload(db *gorm.DB, row any, locale string) error {
	s, err := subjectOf(db, row)
	if err != nil {
		return err
	}
	if s.call.DB.DryRun {
		return gorm.ErrDryRunModeUnsupported
	}
	// GORM leaves a field as it is where it reads NULL.
	var undo change.Undo
	for _, f := range s.model.FieldsByDBName {
		if !f.PrimaryKey && f.Readable && err == nil {
			err = undo.Store(s.ctx, f, s.Struct, change.Value{})
		}
	}
	if err == nil {
		query := s.query(locale)
		if len(s.allOf(s.ctx, s.Struct)) > 0 {
			query = query.Clauses(WithAll())
		}
		err = query.Take(row).Error
	}
	if err != nil {
		undo.Run()
	}
	return err
}

// translationsIn returns a row as All does.
func (r *rules) translationsIn(ctx context.Context, row *store.Translated) (all Translations, err error) {
	all = Translations{}
	for locale, stored := range row.Locales {
		values, err := r.goValues(ctx, stored)
		if err != nil {
			return nil, err
		}
		if len(values) > 0 {
			all[locale] = values
		}
	}
	all[r.locales.standard], err = r.goValues(ctx, row.Own)
	return all, err
}
