package translatable

import (
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Import copies translations from what a query yields, and returns the number of
// values copied. The query's columns are the model's key, locale, and any translated
// columns. rows may be on another database than db.
//
//	Import(db, &Article{}, db.Raw("SELECT id, 'de' AS locale, title_de AS title FROM articles"))
//
// It reads values as ImportGedmo does, and passes over the same ones. It holds a page
// of rows in memory, and is all or nothing. No slug is built and no stamp moves:
// call sluggable.Backfill afterwards.
func Import(db *gorm.DB, model any, rows *gorm.DB) (int64, error) {
	if rows == nil || rows.Config == nil {
		return 0, fmt.Errorf("translatable: Import has no query: %w", gorm.ErrInvalidDB)
	}
	if rows.Error != nil {
		return 0, rows.Error
	}
	return runImport(db, model, func(im *importer) error {
		q := &queryImport{importer: im}
		if rows.Callback() != db.Callback() { // Each gorm.Open makes its own.
			return q.fromOtherDatabase(rows)
		}
		return im.tx.InPages(rows, importPage, q.read, q.flush)
	})
}

// queryImport turns a query's rows into values to import.
type queryImport struct {
	*importer
	names []string
	// key and locale are places among the query's columns. fields has that of
	// each of the model's translated fields, or -1.
	key, fields []int
	locale      int

	rows int64
	page []imported
}

func (q *queryImport) fromOtherDatabase(query *gorm.DB) error {
	rows, err := query.WithContext(q.tx.DB.Statement.Context).Rows()
	if err != nil {
		return err
	}
	for err == nil && rows.Next() {
		if err = q.read(rows); err == nil && q.rows%importPage == 0 {
			err = q.flush()
		}
	}
	if err := errors.Join(err, rows.Err(), rows.Close()); err != nil {
		return err
	}
	return q.flush()
}

func (q *queryImport) flush() error {
	page := q.page
	if q.page = page[:0]; len(page) == 0 {
		return nil
	}
	return q.copyAll(page)
}

func (q *queryImport) read(rows *sql.Rows) error {
	if q.rows++; q.names == nil {
		if err := q.findColumns(rows); err != nil {
			return err
		}
	}
	cells, pointers := make([]any, len(q.names)), make([]any, len(q.names))
	for i := range cells {
		pointers[i] = &cells[i]
	}
	if err := rows.Scan(pointers...); err != nil {
		return err
	}
	v := imported{source: "the query's", number: q.rows, locale: textOf(cells[q.locale])}
	for _, i := range q.key {
		v.key = append(v.key, cells[i])
	}
	for field, i := range q.fields {
		if i >= 0 && cells[i] != nil {
			v.name, v.field, v.value = q.names[i], field, cells[i]
			if cells[q.locale] == nil {
				return q.blame(v, fmt.Errorf("the locale is NULL (leave such rows out): %w", ErrInvalidLocale))
			}
			q.page = append(q.page, v)
		}
	}
	return nil
}

// findColumns refuses a column that has no use, as its values would be lost unnoticed.
func (q *queryImport) findColumns(rows *sql.Rows) (err error) {
	if q.names, err = rows.Columns(); err != nil {
		return err
	}
	known := slices.Concat(q.table.Key(), []*schema.Field{meta.TextColumn(localeColumn)}, q.columns)
	places := slices.Repeat([]int{-1}, len(known))
	for place, name := range q.names {
		i := slices.IndexFunc(known, func(f *schema.Field) bool { return strings.EqualFold(f.DBName, name) })
		switch {
		case i < 0:
			return fmt.Errorf("translatable: the query's column %.64q is none of %s (name it with AS): %w",
				name, strings.Join(meta.ColumnNames(known), ", "), ErrNotTranslatable)
		case places[i] >= 0:
			return fmt.Errorf("translatable: the query has the column %s twice (keep one): %w",
				name, gorm.ErrInvalidData)
		}
		places[i] = place
	}
	n := len(q.table.Key())
	if i := slices.Index(places[:n+1], -1); i >= 0 {
		return fmt.Errorf("translatable: the query has no column %s (select it): %w",
			known[i].DBName, gorm.ErrInvalidData)
	}
	q.key, q.locale, q.fields = places[:n], places[n], places[n+1:]
	return nil
}
