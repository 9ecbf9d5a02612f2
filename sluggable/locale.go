package sluggable

import (
	"cmp"
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/switches"
	"github.com/gorm-behaviors/behaviors/internal/transaction"
)

// translations is a table's translation table. It is zero where there is none.
type translations struct {
	sideTable
	locale string
	fields []*schema.Field
}

func translationsOf(table registry.Table) translations {
	if table.Localizer == nil {
		return translations{}
	}
	layout := table.Localizer.Translations(table.Name)
	return translations{sideTable{of: table, name: layout.Table, owner: layout.Owner, maker: layout.Maker}, layout.Locale, layout.Fields}
}

func (t translations) has(field *schema.Field) bool { return slices.Contains(t.fields, field) }

// translatedSlug is one stored translation of a slug.
type translatedSlug struct {
	key          change.Tuple
	locale, text string
}

// slugs reads a slug's translations for the rows with the keys.
func (t translations) slugs(tx *transaction.Tx, slug *schema.Field, keys []change.Tuple) ([]translatedSlug, error) {
	// The slug's field also stands for the locale, which is text too.
	rows, err := t.read(tx, keys, []string{t.locale, slug.DBName}, []*schema.Field{slug, slug}, clause.Neq{Column: t.column(slug.DBName)})
	found := make([]translatedSlug, len(rows))
	for i, row := range rows {
		found[i] = translatedSlug{row.key, row.values[0].Text(), row.values[1].Text()}
	}
	return found, err
}

// checkPlace refuses a scope or parent that differs from locale to locale.
func (f *slugField) checkPlace(t translations) error {
	for _, field := range f.place() {
		if t.has(field) {
			return f.tag.Errorf("%s is translated, and a slug has one scope and parent in all locales (remove one of the tags)", field.Name)
		}
	}
	return nil
}

// shownSlugs reads the slugs that a locale shows for the rows whose columns
// hold the tuples. It returns them by the tuples' IDs.
func shownSlugs(tx *transaction.Tx, table registry.Table, slug *schema.Field, by []*schema.Field, tuples []change.Tuple, locale string, reading transaction.Reading) (map[string]change.Value, error) {
	rows, err := tx.SelectIn(transaction.Query{Table: table, Fields: slices.Concat(by, []*schema.Field{slug}, table.Key()), Reading: reading}, by, tuples)
	if err == nil && locale != "" && translationsOf(table).has(slug) {
		err = translateSlugs(tx, table, slug, rows, len(by), locale)
	}
	if err != nil {
		return nil, err
	}
	same, err := tx.Matcher(table, by, change.Leading(rows, len(by)), tuples)
	if err != nil {
		return nil, err
	}
	stored, shown := make(map[string]change.Value, len(rows)), make(map[string]change.Value, len(tuples))
	for _, row := range rows {
		stored[same.ID(row[:len(by)])] = row[len(by)]
	}
	for _, tuple := range tuples {
		shown[tuple.ID()] = stored[same.ID(tuple)]
	}
	return shown, nil
}

// translateSlugs replaces the slug in one column of the rows, whose key follows it.
func translateSlugs(tx *transaction.Tx, table registry.Table, slug *schema.Field, rows []change.Tuple, column int, locale string) error {
	chain, err := table.Localizer.Locales(tx.Session().Clauses(switches.Locale.Is(locale)))
	if err != nil {
		return err
	}
	byKey, keys := make(map[string]change.Tuple, len(rows)), make([]change.Tuple, len(rows))
	for i, row := range rows {
		keys[i] = row[column+1:]
		byKey[keys[i].ID()] = row
	}
	stored, err := translationsOf(table).slugs(tx, slug, keys)
	for _, fallback := range slices.Backward(chain) {
		for _, translated := range stored {
			if row := byKey[translated.key.ID()]; row != nil && translated.locale == fallback {
				row[column] = change.Text(translated.text)
			}
		}
	}
	return err
}

// layer is what a row that is read in another locale does not show.
type layer struct {
	// defaults are the sources in the default locale.
	defaults change.Tuple
	// ownSlug is set where the slug shown is that locale's own.
	ownSlug bool
	// ownSources are the sources that it has its own text for.
	ownSources []*schema.Field
}

// readLayers reads the layers of the rows whose slug the write may touch.
func (s *slugging) readLayers(rows []*change.Row) error {
	s.layers = nil
	if !s.translated() && !slices.ContainsFunc(s.sources, s.translations.has) {
		return nil
	}
	byKey := map[string]*change.Row{}
	var keys []change.Tuple
	for _, row := range rows {
		if row.Exists() && row.Locale != "" && s.mayTouch(row) {
			byKey[row.Key().ID()], keys = row, append(keys, row.Key())
		}
	}
	table, n := s.w.Table, len(s.w.Table.Key())
	stored, err := s.w.Tx.SelectIn(transaction.Query{Table: table, Fields: slices.Concat(table.Key(), s.sources), Reading: transaction.Latest}, table.Key(), keys)
	if err != nil {
		return err
	}
	s.layers = make(map[*change.Row]layer, len(stored))
	for _, values := range stored {
		s.layers[byKey[values[:n].ID()]] = layer{defaults: values[n:]}
	}
	if !s.translated() {
		return nil
	}
	return s.readOwnText(byKey, keys)
}

// readTranslations returns each translation's locale, slug and translated sources,
// and the fields of those.
func (s *slugging) readTranslations(keys []change.Tuple) ([]sideRow, []*schema.Field, error) {
	t := s.translations
	columns, kinds := []string{t.locale, s.DBName}, []*schema.Field{s.Field, s.Field}
	for _, source := range s.sources {
		if t.has(source) {
			columns, kinds = append(columns, source.DBName), append(kinds, source)
		}
	}
	stored, err := t.read(s.w.Tx, keys, columns, kinds, change.All())
	return stored, kinds[2:], err
}

// readOwnText completes the layers with what each row's locale has stored.
func (s *slugging) readOwnText(byKey map[string]*change.Row, keys []change.Tuple) error {
	stored, sources, err := s.readTranslations(keys)
	for _, entry := range stored {
		row := byKey[entry.key.ID()]
		if row == nil || row.Locale != entry.values[0].Text() {
			continue
		}
		l := s.layers[row]
		l.ownSlug = !entry.values[1].IsNull()
		for i, value := range entry.values[2:] {
			if !value.IsNull() {
				l.ownSources = append(l.ownSources, sources[i])
			}
		}
		s.layers[row] = l
	}
	return err
}

func (s *slugging) mayTouch(row *change.Row) bool {
	given, origin := row.Given(s.Field)
	return origin != change.Absent && (given.IsZero() || row.Changed(s.Field)) ||
		row.Changed(s.place()...) || row.Changed(s.sources...) || s.storesTranslatedSource(row)
}

func (s *slugging) translated() bool { return s.translations.has(s.Field) }

// inOwnLocale reports whether the row's slug goes to a translation.
func (s *slugging) inOwnLocale(row *change.Row) bool { return row.Locale != "" && s.translated() }

// slugLocale is the locale that the row's slug is stored in.
func (s *slugging) slugLocale(row *change.Row) string {
	if s.translated() {
		return row.Locale
	}
	return ""
}

func (s *slugging) language(row *change.Row) string { return s.languageOf(row.Locale) }

func (s *slugging) languageOf(locale string) string {
	if s.lang == "" && s.translated() {
		return cmp.Or(locale, s.w.Table.Localizer.DefaultLocale())
	}
	return cmp.Or(s.lang, "en")
}

// defaultText returns a translated source as the default locale has it, for a
// row that is written in another.
func (s *slugging) defaultText(row *change.Row, source *schema.Field) (change.Value, bool) {
	defaults := s.layers[row].defaults
	if defaults == nil || !s.translations.has(source) {
		return change.Value{}, false
	}
	return defaults[slices.Index(s.sources, source)], true
}

// storesTranslatedSource reports whether the write gives the row's locale text
// of its own. A field that is named is stored even if it shows no change.
func (s *slugging) storesTranslatedSource(row *change.Row) bool {
	return slices.ContainsFunc(s.sources, func(source *schema.Field) bool {
		_, origin := row.Given(source)
		return s.translations.has(source) && (origin == change.Named || row.Changed(source))
	})
}

// onlyFallsBack reports whether the row's locale shows another's slug, and
// gets no text to build its own from.
func (s *slugging) onlyFallsBack(row *change.Row) bool {
	return s.inOwnLocale(row) && !s.layers[row].ownSlug && !s.storesTranslatedSource(row)
}

func (s *slugging) getsFirstSlugInLocale(row *change.Row) bool {
	return s.inOwnLocale(row) && !s.layers[row].ownSlug && s.storesTranslatedSource(row)
}

// losesTranslation reports whether the write clears the last text that the
// row's locale has to build a slug from.
func (s *slugging) losesTranslation(row *change.Row) bool {
	remains := func(source *schema.Field) bool {
		if given, origin := row.Given(source); origin == change.Named || row.Changed(source) {
			return s.translations.has(source) && !given.IsNull()
		}
		return slices.Contains(s.layers[row].ownSources, source)
	}
	if l := s.layers[row]; l.ownSlug && len(l.ownSources) == 0 {
		return false // The slug was given by hand, and there is no text to lose.
	}
	return s.inOwnLocale(row) && s.storesTranslatedSource(row) && !slices.ContainsFunc(s.sources, remains)
}

// sourcesChange reports whether the text that this slug is built from changes.
func (s *slugging) sourcesChange(row *change.Row) bool {
	switch {
	case row.Locale == "":
		return row.Changed(s.sources...)
	case !s.translated():
		return s.sharedSourceChanges(row)
	}
	return s.getsFirstSlugInLocale(row) || s.losesTranslation(row) || row.Changed(s.sources...) && !s.onlyFallsBack(row)
}

// sharedSourceChanges reports a change of a source that all locales have in common.
func (s *slugging) sharedSourceChanges(row *change.Row) bool {
	return slices.ContainsFunc(s.sources, func(source *schema.Field) bool { return !s.translations.has(source) && row.Changed(source) })
}

// outdatesOtherLocales reports whether the write reaches the row's slugs in
// the locales that it is not written in.
func (s *slugging) outdatesOtherLocales(row *change.Row) bool {
	return s.translated() && row.Exists() && (row.Changed(s.place()...) || s.rebuildsOtherLocales(row))
}

func (s *slugging) rebuildsOtherLocales(row *change.Row) bool {
	return s.updatable && !s.w.Asked.IsUpdateColumn() && !s.w.Asked.Omits(s.Field) && s.sharedSourceChanges(row)
}

// copiesPathOfLocale reports whether the row is created in a locale, and so gets
// a default slug that starts with that locale's slug for the parent.
func (s *slugging) copiesPathOfLocale(row *change.Row) bool {
	_, hasParent := s.parentKey(row)
	return hasParent && !row.Exists() && s.inOwnLocale(row)
}
