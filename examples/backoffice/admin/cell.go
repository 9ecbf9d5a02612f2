package admin

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/translatable"
)

const timeLayout = "2006-01-02 15:04"

// cell is a column's content in one row.
type cell struct {
	Label  string
	Values []cellValue
	// Kind is "chips", "text" or "plain".
	Kind string
}

type cellValue struct {
	Text string
	// URL leads to the related row that the value is from.
	URL string
	// Fallback is the language of a text that the chosen one lacks.
	Fallback string

	holder record
}

func cellOf(row record, p fieldPath) cell {
	c := cell{Label: p.label(), Kind: "plain"}
	switch {
	case p.field.FieldType == reflect.TypeFor[string]() && !p.many():
		c.Kind = "text"
	case p.field.GORMDataType == schema.String:
		c.Kind = "chips"
	}
	for _, holder := range p.holders(row) {
		if value := holder.value(p.field); value.IsValid() {
			c.Values = append(c.Values, cellValue{Text: format(value.Interface()), holder: holder})
		}
	}
	return c
}

// Text is all of the cell's values.
func (c cell) Text() string {
	texts := make([]string, len(c.Values))
	for i, value := range c.Values {
		texts[i] = value.Text
	}
	return strings.Join(texts, ", ")
}

func format(value any) string {
	switch value := value.(type) {
	case time.Time:
		return value.UTC().Format(timeLayout)
	case bool:
		if value {
			return "yes"
		}
		return "no"
	}
	return fmt.Sprint(value)
}

// cells returns the cells of each row for a page, with links and with fallbacks marked.
func (r *request) cells(rows []record, columns []fieldPath) ([][]cell, error) {
	table := make([][]cell, len(rows))
	for _, p := range columns {
		var values []*cellValue
		for i, row := range rows {
			c := cellOf(row, p)
			table[i] = append(table[i], c)
			for j := range c.Values {
				values = append(values, &c.Values[j])
			}
		}
		r.linkValues(p, values)
		if err := r.markFallbacks(p, values); err != nil {
			return nil, err
		}
	}
	return table, nil
}

// linkValues leaves the trash alone, where the related rows may be deleted too.
func (r *request) linkValues(p fieldPath, values []*cellValue) {
	related := r.site.modelOf(p)
	if len(p.relations) == 0 || related == nil || r.fromTrash {
		return
	}
	for _, value := range values {
		value.URL = r.inLanguage(r.linkTo(related, record{}, "show", value.holder))
	}
}

func (r *request) markFallbacks(p fieldPath, values []*cellValue) error {
	if r.locale == r.site.Locales[0] || !isTranslated(p.field) || len(values) == 0 {
		return nil
	}
	var ids, translated []uint
	for _, value := range values {
		ids = append(ids, value.holder.id())
	}
	err := r.db.Model(newRecord(p.end).pointer()).Clauses(translatable.NoFallback(), softdelete.WithDeleted()).
		Where(ids).Where(gorm.Expr("? <> ''", own(p.field))).Pluck("id", &translated).Error
	for _, value := range values {
		if value.Text != "" && !slices.Contains(translated, value.holder.id()) {
			value.Fallback = r.site.Locales[0]
		}
	}
	return err
}

func isTranslated(field *schema.Field) bool {
	first, _, _ := strings.Cut(field.Tag.Get("translatable"), ";")
	return first == "true" && field.GORMDataType == schema.String
}
