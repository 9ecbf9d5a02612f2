package sluggable

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
	"github.com/gorm-behaviors/behaviors/internal/store"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

// backfillChunk is how many rows one transaction of Backfill takes.
const backfillChunk = 500

// Backfill gives a slug to each row of the model whose slug is NULL or empty,
// deleted or not, and returns how many rows got one. A translated slug is also
// filled in each locale that has text of its own to build it from.
// db's conditions narrow it. No hooks run and no timestamps move.
//
// Each chunk of rows is a transaction of its own, so it can run beside other
// writers, and be run again after an error. The count is then of the rows done.
func Backfill(db *gorm.DB, model any) (int64, error) {
	call, err := pipeline.For(db, behaviorName)
	if err != nil {
		return 0, err
	}
	table, err := call.TableOf(model)
	switch {
	case err != nil:
		return 0, err
	case len(slugsOf(table)) == 0:
		return 0, fmt.Errorf("sluggable: %s has no slug field (give one a sluggable tag): %w",
			table.Schema.Name, ErrInvalidTag)
	case len(table.Key()) == 0:
		return 0, fmt.Errorf("sluggable: %s: Backfill of a model without a primary key (give it one): %w",
			table.Schema.Name, ErrUnsupported)
	}
	b := &backfill{call: call, table: table}
	// A tree is filled from the top, so that no row gets a path that it then loses.
	for waiting := b.waitingForParent(); len(waiting) > 0; {
		before := b.filled
		if err := b.sweep(clause.Expr{SQL: "NOT (?)", Vars: []any{anyOf(waiting)}}); err != nil {
			return b.filled, err
		}
		if b.filled == before {
			break
		}
	}
	err = b.sweep()
	return b.filled, err
}

type backfill struct {
	call   pipeline.Call
	table  registry.Table
	filled int64
}

func isEmpty(alias string, f *slugField) clause.Expression {
	column := clause.Column{Table: alias, Name: f.DBName}
	return clause.Expr{SQL: "(? IS NULL OR ? = '')", Vars: []any{column, column}}
}

// lacksSlug is the condition that the row of an alias has none, in the default locale or in one with a source.
func (b *backfill) lacksSlug(alias string, f *slugField) clause.Expression {
	t := translationsOf(b.table)
	if !t.has(f.Field) {
		return isEmpty(alias, f)
	}
	return clause.Expr{SQL: "(? OR EXISTS (SELECT 1 FROM ? WHERE ?))", Vars: []any{isEmpty(alias, f), t, change.All(append(t.Joins(alias), t.lacksSlug(f))...)}}
}

// lacksSlug is the condition that a translation has a source and no slug.
func (t translations) lacksSlug(f *slugField) clause.Expression {
	var sources []clause.Expression
	for _, source := range f.sources {
		if t.has(source) {
			sources = append(sources, clause.Neq{Column: t.Column(source.DBName)})
		}
	}
	return change.All(isEmpty(meta.BareName(t.Name), f), anyOf(sources))
}

func anyOf(conditions []clause.Expression) clause.Expression {
	return sqltext.Func(func(b clause.Builder) {
		sqltext.Write(b, "(1=0")
		for _, condition := range conditions {
			sqltext.Write(b, " OR ")
			condition.Build(b)
		}
		sqltext.Write(b, ")")
	})
}

// waitingForParent has a condition for each tree: that a row's parent has no slug.
func (b *backfill) waitingForParent() []clause.Expression {
	const parent = "slug_parent"
	var waiting []clause.Expression
	for _, f := range slugsOf(b.table) {
		if !f.inTree() {
			continue
		}
		where := []clause.Expression{b.lacksSlug(parent, f)}
		for i, referred := range meta.Columns(parent, f.parent.referred) {
			where = append(where, clause.Eq{Column: referred, Value: clause.Column{Table: clause.CurrentTable, Name: f.parent.holding[i].DBName}})
		}
		waiting = append(waiting, clause.Expr{SQL: "EXISTS (SELECT 1 FROM ? ? WHERE ?)", Vars: []any{b.table, clause.Table{Name: parent}, change.All(where...)}})
	}
	return waiting
}

// sweep goes once through the rows that lack a slug and meet the conditions.
func (b *backfill) sweep(conditions ...clause.Expression) error {
	var lacks []clause.Expression
	for _, f := range slugsOf(b.table) {
		lacks = append(lacks, b.lacksSlug(clause.CurrentTable, f))
	}
	conditions = append(conditions, anyOf(lacks))
	next := func(tx *store.Tx, page pipeline.Page) ([]change.Tuple, error) {
		return b.nextKeys(tx, page, slices.Concat(conditions, page.After))
	}
	filled, err := b.call.EachPage(b.table, backfillChunk, next, b.fill)
	b.filled += filled
	return err
}

func (b *backfill) nextKeys(tx *store.Tx, page pipeline.Page, where []clause.Expression) ([]change.Tuple, error) {
	rows := reflect.New(reflect.SliceOf(b.table.Schema.ModelType))
	err := tx.Session().Session(&gorm.Session{SkipHooks: true}).Unscoped().Clauses(switches.Locale.Is("")).Scopes(func(db *gorm.DB) *gorm.DB {
		stmt := db.Statement
		stmt.Preloads = nil
		delete(stmt.Clauses, "ORDER BY")
		delete(stmt.Clauses, "LIMIT")
		change.SetConditions(stmt, change.Narrow(change.Conditions(stmt), where...))
		return db.Select("?", page.Key).Clauses(clause.OrderBy{Expression: page.Key}).Limit(page.Size)
	}).Find(rows.Interface()).Error
	var keys []change.Tuple
	for _, row := range change.Structs(b.table.Schema, rows) {
		keys = append(keys, change.TupleOf(tx.DB.Statement.Context, b.table.Key(), row))
	}
	return keys, err
}

// fill returns how many of the rows got a slug.
func (b *backfill) fill(tx *store.Tx, keys []change.Tuple) (int64, error) {
	d := updater{tx: tx, keepsStamps: true}
	filled, err := d.update(fill, b.table, slugsOf(b.table), "", b.table.In(b.table.Key(), keys...))
	if err != nil {
		return 0, err
	}
	for _, f := range slugsOf(b.table) {
		translated, err := fillTranslations(d, slugIn{f, b.table}, keys)
		if err != nil {
			return 0, err
		}
		filled[f] = change.Distinct(append(filled[f], translated...))
		if _, err := d.descend(slugIn{f, b.table}, filled[f]); err != nil {
			return 0, err
		}
	}
	return int64(len(change.Distinct(slices.Concat(slices.Collect(maps.Values(filled))...)))), nil
}

// fillTranslations returns the keys of the rows that got a slug in any other locale.
func fillTranslations(d updater, to slugIn, keys []change.Tuple) ([]change.Tuple, error) {
	t := translationsOf(to.table)
	if !t.has(to.Field) {
		return nil, nil
	}
	lacking, err := t.in(d.tx).Read(keys, []string{t.Locale}, []*schema.Field{to.Field}, t.lacksSlug(to.slugField))
	byLocale := map[string][]change.Tuple{}
	for _, row := range lacking {
		byLocale[row.Values[0].Text()] = append(byLocale[row.Values[0].Text()], row.Owner)
	}
	if err != nil {
		return nil, err
	}
	return d.updateByLocale(fill, to, byLocale)
}
