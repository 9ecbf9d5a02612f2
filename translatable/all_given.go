package translatable

import (
	"fmt"
	"reflect"

	"gorm.io/gorm"
)

// maxLocales is how many locales besides the default one write may give a row.
const maxLocales = 1000

func (r *rules) checkLocaleCount(all Translations) error {
	others := len(all)
	if _, found := all[r.locales.standard]; found {
		others--
	}
	if others <= maxLocales {
		return nil
	}
	return fmt.Errorf("translatable: %s: a row is given %d locales (write at most %d at once, besides the default): %w",
		r.model.Name, others, maxLocales, ErrInvalidLocale)
}

// asTranslations reads what a write gives the all field: Translations, or any maps of that shape, as JSON decodes to.
func (r *rules) asTranslations(given any) (Translations, error) {
	if all, ok := given.(Translations); ok {
		return all, r.checkLocaleCount(all)
	}
	locales, ok := asValues(given)
	all := make(Translations, len(locales))
	for locale, values := range locales {
		if all[locale], ok = asValues(values); !ok {
			break
		}
	}
	if !ok {
		return nil, fmt.Errorf("translatable: %s.%s: the %T is not fields by locale (give a Translations): %w",
			r.model.Name, r.allField.Name, given, gorm.ErrInvalidData)
	}
	return all, r.checkLocaleCount(all)
}

// asValues copies any map whose keys are text. Nil stays nil.
func asValues(given any) (Values, bool) {
	source := reflect.Indirect(reflect.ValueOf(given))
	switch {
	case !source.IsValid():
		return nil, true
	case source.Kind() != reflect.Map || source.Type().Key().Kind() != reflect.String:
		return nil, false
	case source.IsNil():
		return nil, true
	}
	values := make(Values, source.Len())
	for key, value := range source.Seq2() {
		values[key.String()] = value.Interface()
	}
	return values, true
}
