package translatable

import (
	"fmt"
	"strconv"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

const gedmoTable = "ext_translations"

// ImportGedmo copies the translations of a PHP class, such as
// App\Entity\Article, from Gedmo's ext_translations table to the model's
// translation table. It returns the number of values copied.
//
// It runs in one transaction and can be run again, when Gedmo's values replace
// the stored ones. It passes over NULLs, rows whose owner is gone and rows in
// the default locale. On a row that it cannot read, it names the row and
// changes nothing. No slug is built and no stamp moves.
func ImportGedmo(db *gorm.DB, model any, class string) (int64, error) {
	return runImport(db, model, func(im *importer) error {
		for after := int64(-1); ; {
			values, err := im.readGedmo(strings.TrimPrefix(class, `\`), after)
			if err != nil || len(values) == 0 {
				return err
			}
			if err := im.copyAll(values); err != nil {
				return err
			}
			after = values[len(values)-1].number
		}
	})
}

// readGedmo reads the page after an id.
func (im *importer) readGedmo(class string, after int64) ([]imported, error) {
	text := meta.TextColumn("")
	rows, err := im.tx.Query(im.table, []*schema.Field{nil, text, text, text, text}, clause.Expr{
		SQL:  "SELECT id, locale, field, foreign_key, content FROM " + gedmoTable + " WHERE object_class = ? AND content IS NOT NULL AND id > ? ORDER BY id LIMIT " + strconv.Itoa(importPage),
		Vars: []any{class, after},
	})
	if err != nil {
		return nil, fmt.Errorf("translatable: reading %s: %w", gedmoTable, err)
	}
	values, properties := make([]imported, len(rows)), im.propertyIndex()
	for i, row := range rows {
		v := imported{source: gedmoTable, locale: row[1].Text(), name: row[2].Text(), field: -1, value: row[4].Text()}
		v.number, _ = row[0].Int()
		if field, known := properties[propertyName(v.name)]; known {
			v.field = field
		}
		// Spaces part the values of a composite key.
		for _, part := range strings.SplitN(row[3].Text(), " ", len(im.table.Key())) {
			v.key = append(v.key, part)
		}
		values[i] = v
	}
	return values, nil
}

// propertyIndex gives each field's place by its column name and, which comes
// first, by its Go name.
func (r *rules) propertyIndex() map[string]int {
	index := map[string]int{}
	for i, f := range r.fields {
		index[propertyName(f.DBName)] = i
	}
	for i, f := range r.fields {
		if meta.FieldNamed(r.model, f.Name) == f.Field {
			index[propertyName(f.Name)] = i
		}
	}
	return index
}

// propertyName is the same for publishedAt, PublishedAt and published_at, and
// for seo.title and seo_title.
func propertyName(name string) string {
	return strings.ToLower(strings.ReplaceAll(strings.ReplaceAll(name, "_", ""), ".", ""))
}
