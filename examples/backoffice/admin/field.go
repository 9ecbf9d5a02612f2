package admin

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"gorm.io/gorm/schema"
)

// Field is a field of a form. The model says what input it gets: text, a text
// area, a number, a checkbox, a select for a belongs-to relation that is a
// pointer, or a row of selects for an ordered many-to-many. Translatable text gets
// an input for each locale.
type Field struct {
	Name string
	Help string
	// Group is the heading that the field stands under, with the others that name it.
	Group string
	// Required is for text, in the default locale. A number and a select always are.
	Required bool
	// Min and Max bound a number. Max also bounds the characters of text, where
	// the default is the column's size.
	Min, Max int
	// Choices turn text into a select.
	Choices []string
	// Unique refuses text that another live row shows in the same language, in any case.
	Unique bool
	// Restricted keeps the field from users who may not edit every row.
	Restricted bool
}

// formField is a Field whose name has been looked up.
type formField struct {
	Field
	path       fieldPath
	kind       string
	translated bool
}

// The kinds of field, as the template knows them.
const (
	kindText     = "text"
	kindTextarea = "textarea"
	kindNumber   = "number"
	kindCheckbox = "checkbox"
	kindSelect   = "select"
	kindOrdered  = "ordered"
)

func (m *model) setForm(declared []Field) error {
	for _, field := range declared {
		p, err := parsePath(m.schema, field.Name)
		if err != nil {
			return err
		}
		f := formField{Field: field, path: p, kind: kindOf(p, field)}
		if f.kind == kindText || f.kind == kindTextarea {
			f.Max, f.translated = cmp.Or(f.Max, p.field.Size), isTranslated(p.field)
		}
		switch {
		case f.kind == "":
			return fmt.Errorf("a form has no input for %q", f.Name)
		case f.Unique && f.kind != kindText:
			return fmt.Errorf("the field %q cannot be Unique, as it is no line of text", f.Name)
		case f.Max == 0 && slices.Contains([]string{kindText, kindTextarea, kindNumber}, f.kind):
			return fmt.Errorf("the field %q needs a Max", f.Name)
		}
		m.form = append(m.form, f)
	}
	return nil
}

func kindOf(p fieldPath, field Field) string {
	if strings.Contains(p.name, ".") {
		return ""
	}
	if p.field == nil {
		switch relation := p.relations[0]; {
		case relation.Type == schema.Many2Many:
			return kindOrdered
		case relation.Type == schema.BelongsTo && relation.Field.FieldType.Kind() == reflect.Pointer:
			return kindSelect
		}
		return ""
	}
	switch kind := p.field.FieldType.Kind(); {
	case kind == reflect.Bool:
		return kindCheckbox
	case kind == reflect.Int:
		return kindNumber
	case kind != reflect.String:
		return ""
	case field.Choices != nil:
		return kindSelect
	case p.field.Size == 0:
		return kindTextarea
	}
	return kindText
}

// column is the field itself, or the foreign key of a belongs-to relation.
func (f formField) column() *schema.Field {
	if f.path.field != nil {
		return f.path.field
	}
	return f.path.relations[0].References[0].ForeignKey
}

// inputs returns the field's empty inputs: one, or one for each locale.
func (f formField) inputs(locales []string) []*input {
	first := &input{formField: f, Key: f.Name, Options: optionsOf(f.Choices)}
	all := []*input{first}
	if !f.translated {
		return all
	}
	first.Locale, first.Key, f.Help = locales[0], f.Name+"."+locales[0], ""
	for _, locale := range locales[1:] {
		all = append(all, &input{formField: f, Key: f.Name + "." + locale, Locale: locale, original: first})
	}
	return all
}

func (m *model) isParentField(f formField) bool {
	return m.parent != nil && f.Name == m.relation.Name
}
