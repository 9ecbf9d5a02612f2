package sluggable

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// Match says how Find came to a row.
type Match struct {
	// Slug is the row's current slug, in the current locale.
	Slug string
	// Moved is set where the slug asked for was another one, so that the caller
	// should redirect. It is never set for a row that has no slug now.
	Moved bool
}

// Find loads the row that has the slug, in any locale, or else the one that
// last had it. It goes by the model's first slug field. dest is a pointer to a
// model, or to any struct where db has a Model.
//
// db's conditions and preloads apply. A row that they or soft delete hide gives
// gorm.ErrRecordNotFound, like one that does not exist.
func Find(db *gorm.DB, dest any, slug string) (Match, error) {
	return find(db, dest, slug, func(*schema.Schema, *slugField) bool { return true }, "no slug field")
}

// FindBy is Find by the slug field with the given Go name or column name.
func FindBy(db *gorm.DB, dest any, field, slug string) (Match, error) {
	named := func(model *schema.Schema, f *slugField) bool { return meta.FieldNamed(model, field) == f.Field }
	return find(db, dest, slug, named, fmt.Sprintf("no slug field %q", field))
}

func find(db *gorm.DB, dest any, slug string, meant func(*schema.Schema, *slugField) bool, lack string) (Match, error) {
	call, err := pipeline.For(db, behaviorName)
	if err != nil {
		return Match{}, err
	}
	if value := reflect.ValueOf(dest); value.Kind() != reflect.Pointer || value.Elem().Kind() != reflect.Struct {
		return Match{}, fmt.Errorf("sluggable: dest is a %T, not a pointer to a struct: %w", dest, gorm.ErrInvalidValue)
	}
	model := call.DB.Statement.Model
	if model == nil {
		model = dest
	}
	table, err := call.TableOf(model)
	if err != nil {
		return Match{}, err
	}
	i := slices.IndexFunc(slugsOf(table), func(f *slugField) bool { return meant(table.Schema, f) })
	if i < 0 {
		return Match{}, fmt.Errorf("sluggable: %s has %s (name a field with a sluggable tag): %w",
			table.Schema.Name, lack, ErrInvalidTag)
	}
	// No column holds such text, and some databases refuse to look for it.
	if slug == "" || !utf8.ValidString(slug) || strings.ContainsRune(slug, 0) {
		return Match{}, gorm.ErrRecordNotFound
	}
	return search{slugIn{slugsOf(table)[i], table}, call, call.Scoped(model), slug}.run(dest)
}

// search is one call of Find.
type search struct {
	slugIn
	call pipeline.Call
	// scoped has the locale, which one of db's scopes may choose.
	scoped *gorm.DB
	sought string
}

// way is one place in which the slug may be.
type way struct {
	where clause.Expression
	// order picks among several rows, ahead of their keys. It may be nil.
	order clause.Expression
	side  meta.SideTable
}

func (s search) run(dest any) (Match, error) {
	ways, err := s.ways()
	if err != nil {
		return Match{}, err
	}
	for _, way := range ways {
		result := s.query(way).Find(dest)
		if result.Error != nil || result.DryRun {
			return Match{}, store.ExplainMissing(s.table, way.side, result.Error)
		}
		if result.RowsAffected > 0 {
			current, err := s.current(dest, way)
			return Match{Slug: current, Moved: current != s.sought && current != ""}, err
		}
	}
	return Match{}, gorm.ErrRecordNotFound
}

// ways lists the current slugs, those of the caller's locale first, and then
// the old ones. Each is a lookup by index.
func (s search) ways() ([]way, error) {
	column := clause.Column{Table: clause.CurrentTable, Name: s.DBName}
	ways := []way{{where: clause.Eq{Column: column, Value: s.sought}}}
	if t := translationsOf(s.table); t.has(s.Field) {
		locales, err := s.table.Localizer.Locales(s.scoped)
		if err != nil {
			return nil, err
		}
		ways = append(ways, way{where: s.call.Owns(t.SideTable, clause.Eq{Column: t.Column(s.DBName), Value: s.sought}), side: t.SideTable})
		if len(locales) > 0 {
			// The column shows the locale's text, so the stored one needs a subquery.
			stored := meta.SideTable{Name: s.table.Name, Key: t.Key, Owner: t.Key}
			ways = []way{ways[1], {where: s.call.Owns(stored, clause.Eq{Column: stored.Column(s.DBName), Value: s.sought})}}
		}
	}
	if s.history {
		h := historyOf(s.table)
		had := []clause.Expression{clause.Eq{Column: h.Column(entrySlug), Value: s.sought}, h.ofField(s.slugField)}
		last := clause.Expr{SQL: "(SELECT MAX(?) FROM ? WHERE ?) DESC", Vars: []any{h.Column(entryID), h, change.All(slices.Concat(had, h.Joins(clause.CurrentTable))...)}}
		ways = append(ways, way{where: s.call.Owns(h.SideTable, had...), order: last, side: h.SideTable})
	}
	return ways, nil
}

// query narrows the caller's statement. It does so in a last scope, so that an
// Or in the caller's own scopes cannot get round it.
func (s search) query(w way) *gorm.DB {
	return s.call.DB.Limit(1).Scopes(func(db *gorm.DB) *gorm.DB {
		change.SetConditions(db.Statement, change.Narrow(change.Conditions(db.Statement), w.where))
		var order []any
		if w.order != nil {
			order = append(order, w.order)
		} else if !s.unique || len(s.scope) > 0 {
			order = append(order, sqltext.List(meta.Columns(clause.CurrentTable, s.table.Key())))
		}
		if _, ordered := db.Statement.Clauses["ORDER BY"]; !ordered && len(order) > 0 && len(s.table.Key()) > 0 {
			db.Statement.AddClause(clause.OrderBy{Expression: sqltext.List(order)})
		}
		return db
	})
}

// current returns the found row's slug. It asks for it where dest may lack it.
func (s search) current(dest any, w way) (string, error) {
	stmt, row := s.call.DB.Statement, reflect.ValueOf(dest).Elem()
	if row.Type() == s.table.Schema.ModelType {
		if slug := change.FieldValue(stmt.Context, s.Field, row).Text(); slug != "" {
			return slug, nil
		}
	}
	var slugs []*string
	err := s.query(w).Model(cmp.Or(stmt.Model, reflect.New(s.table.Schema.ModelType).Interface())).Scopes(func(db *gorm.DB) *gorm.DB {
		db.Statement.Preloads, db.Statement.Omits = nil, nil
		return db.Select("?", clause.Column{Table: clause.CurrentTable, Name: s.DBName})
	}).Session(&gorm.Session{SkipHooks: true}).Find(&slugs).Error
	if err != nil || len(slugs) == 0 || slugs[0] == nil {
		return "", err
	}
	return *slugs[0], nil
}
