package sluggable

import "github.com/gorm-behaviors/behaviors/internal/change"

// manualRows are the rows whose stored slug keep:manual protects.
type manualRows map[*change.Row]bool

// findManual returns, for keep:manual, the rows whose stored slug the write would
// build again although their old sources do not give that slug.
func findManual(t *sourceTexts, rows []*change.Row) (manualRows, error) {
	if !t.keepsManual {
		return nil, nil
	}
	manual := manualRows{}
	var inDefaultLocale []*change.Row
	for _, row := range rows {
		if !t.hasOwnSlug(row) || !t.mayTouch(row) || t.isBuiltIn(t.language(row), row) {
			continue
		}
		manual[row] = true
		if row.Locale == "" {
			inDefaultLocale = append(inDefaultLocale, row)
		}
	}
	if !t.translated() || t.lang != "" {
		return manual, nil
	}
	return manual, manual.dropCreatedInLocale(t, inDefaultLocale)
}

// dropCreatedInLocale takes back the rows whose default slug was built by the
// rules of the language that they were created in.
func (m manualRows) dropCreatedInLocale(t *sourceTexts, rows []*change.Row) error {
	byKey := rowsByKey(rows, (*change.Row).Key)
	stored, err := t.translations.slugs(t.w.Tx, t.Field, change.Keys(rows))
	for _, slug := range stored {
		if row := byKey[slug.key.ID()]; row != nil && t.isBuiltIn(slug.locale, row) {
			delete(m, row)
		}
	}
	return err
}

func rowsByKey(rows []*change.Row, key func(*change.Row) change.Tuple) map[string]*change.Row {
	byKey := make(map[string]*change.Row, len(rows))
	for _, row := range rows {
		byKey[key(row).ID()] = row
	}
	return byKey
}
