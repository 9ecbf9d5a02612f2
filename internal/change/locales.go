package change

import (
	"slices"

	"gorm.io/gorm/schema"
)

// translation is the translated columns of a row, in one locale.
type translation struct {
	fields []*schema.Field
	// defaults are the row's own columns, and own what exactly that locale has stored.
	defaults, own Tuple
}

// otherLocale is what a row of OtherLocales does not share with its main row.
type otherLocale struct {
	main   *Row
	fields []*schema.Field
	// shown and given follow fields.
	shown Tuple
	given []assignment
}

// AddLocale has the row written in one more locale. The Row that it returns has
// values of its own in the translated fields, and is this one in all others.
func (r *Row) AddLocale(locale string, translated []*schema.Field) *Row {
	n := len(translated)
	added := &Row{Locale: locale, write: r.write, other: &otherLocale{r, translated, make(Tuple, n), make([]assignment, n)}}
	if r.Exists() {
		added.loadedRow = &loadedRow{stored: r.stored}
	}
	r.OtherLocales = append(r.OtherLocales, added)
	return added
}

// Give is the caller's value for a translated field that the statement does not
// assign. On a row from AddLocale, or on a stored one, it takes Set to store it.
func (r *Row) Give(field *schema.Field, value Value, origin Origin) {
	given := assignment{field: field, value: value, origin: origin}
	if _, i := r.locate(field); i >= 0 {
		r.other.given[i] = given
	} else if r.Exists() {
		r.given = append(r.given, given)
	} else {
		r.setCell(field, value.bound)
	}
}

// Main returns the row that this one is another locale of, or else this one.
func (r *Row) Main() *Row {
	if r.other != nil {
		return r.other.main
	}
	return r
}

// In returns the row as the write has it in a locale, or nil.
func (r *Row) In(locale string) *Row {
	main := r.Main()
	if main.Locale == locale {
		return main
	}
	for _, row := range main.OtherLocales {
		if row.Locale == locale {
			return row
		}
	}
	return nil
}

// locate returns the row that has a field, and for one from AddLocale the field's
// place among its own. That is -1 on a main row.
func (r *Row) locate(field *schema.Field) (*Row, int) {
	if r.other == nil {
		return r, -1
	}
	if i := slices.Index(r.other.fields, field); i >= 0 {
		return r, i
	}
	return r.other.main, -1
}

// SetTranslation notes what lies under the values that a stored row shows. own may be nil.
func (r *Row) SetTranslation(fields []*schema.Field, defaults, own Tuple) {
	r.translation = &translation{fields, defaults, own}
}

// Default returns a translated field as the default locale has it. It is false
// unless the row is a stored one that shows another locale.
func (r *Row) Default(field *schema.Field) (Value, bool) {
	if r.Exists() && r.translation != nil {
		if i := slices.Index(r.translation.fields, field); i >= 0 {
			return r.translation.defaults[i], true
		}
	}
	return Value{}, false
}

// HasTranslation reports whether the row's very locale had a value stored for the field.
func (r *Row) HasTranslation(field *schema.Field) bool {
	if !r.Exists() || r.translation == nil || r.translation.own == nil {
		return false
	}
	i := slices.Index(r.translation.fields, field)
	return i >= 0 && !r.translation.own[i].IsNull()
}

// SetDefault has the column store the default locale's value, on a row that is
// written in another. New, and the caller's struct, keep that one's.
func (r *Row) SetDefault(field *schema.Field, value Value) {
	r.put(edit{field, r.New(field), &value})
}
