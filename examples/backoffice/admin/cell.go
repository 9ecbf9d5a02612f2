package admin

import (
	"fmt"
	"reflect"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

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

// cells are a row's cells for a page, with links and with fallbacks marked. The row was read by showing.
func (r *request) cells(row record, columns []fieldPath) []cell {
	all := make([]cell, len(columns))
	for i, p := range columns {
		all[i] = cellOf(row, p)
		related := r.site.modelOf(p.end)
		for j := range all[i].Values {
			value := &all[i].Values[j]
			// In the trash, the related rows may be deleted too.
			if len(p.relations) > 0 && related != nil && !r.fromTrash {
				value.URL = r.inLanguage(r.linkTo(related, record{}, "show", value.holder))
			}
			if r.locale != r.site.Locales[0] && isTranslated(p.field) && value.Text != "" && value.holder.translation(r.locale, p.field.Name) == "" {
				value.Fallback = r.site.Locales[0]
			}
		}
	}
	return all
}

// showing makes a read fetch what tells a translation from a fallback.
func (r *request) showing(db *gorm.DB) *gorm.DB {
	if r.locale == r.site.Locales[0] {
		return db
	}
	return db.Clauses(translatable.WithAll())
}

func isTranslated(field *schema.Field) bool {
	first, _, _ := strings.Cut(field.Tag.Get("translatable"), ";")
	return first == "true" && field.GORMDataType == schema.String
}
