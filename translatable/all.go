package translatable

import (
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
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
	rows, err := s.readAll()
	if err != nil {
		return nil, s.explain(err)
	}
	if len(rows) == 0 {
		return nil, gorm.ErrRecordNotFound
	}
	n, all := len(s.fields), Translations{}
	for _, stored := range rows {
		values, err := s.goValues(s.ctx, stored[n+1:])
		if err != nil {
			return nil, err
		}
		if len(values) > 0 {
			all[stored[n].Text()] = values
		}
	}
	all[s.locales.standard], err = s.goValues(s.ctx, rows[0][:n])
	return all, err
}

// readAll returns the row's own columns beside each locale and its translation.
// The row comes from an ordinary query, so that what hides rows hides it too.
func (s subject) readAll() ([]change.Tuple, error) {
	const own, translation = "owner_row", "translation_row"
	t := s.tableOf(s.Table.Name)
	visible := s.query("").Model(s.blank().Interface()).Clauses(clause.Select{Columns: meta.Columns(clause.CurrentTable, slices.Concat(s.Table.Key(), s.columns))})
	locale := []*schema.Field{textColumn(t.Locale)}
	columns := slices.Concat(meta.Columns(own, s.columns), meta.Columns(translation, locale), meta.Columns(translation, s.columns))
	query := clause.Expr{
		SQL:  "SELECT ? FROM (?) " + own + " LEFT JOIN ? " + translation + " ON ?",
		Vars: []any{dialect.List(columns), visible, t, t.ownedBy(translation, own)},
	}
	var rows []change.Tuple
	err := dialect.Conn{DB: s.call.DB, Alias: meta.BareName(s.Table.Name)}.Query(query, change.ScanValues(s.ctx, slices.Concat(s.columns, locale, s.columns), func(row []change.Value) error {
		rows = append(rows, row)
		return nil
	}))
	return rows, err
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
		err = s.query(locale).Take(row).Error
	}
	if err != nil {
		undo.Run()
	}
	return err
}
