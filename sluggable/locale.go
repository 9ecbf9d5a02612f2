package sluggable

import (
	"cmp"
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// rows returns the write's rows in each locale that has a slug. One that is not
// translated goes by the default locale's text, where the write has that.
func (s *slugInWrite) rows() []*change.Row {
	rows := s.w.Rows.InAllLocales()
	if s.translated() || len(rows) == len(s.w.Rows.Active()) {
		return rows
	}
	return slices.DeleteFunc(rows, func(row *change.Row) bool { return row != cmp.Or(row.In(""), row.Main()) })
}

// hasOwnSlug reports whether the row had a slug that was no fallback.
func (s *slugInWrite) hasOwnSlug(row *change.Row) bool {
	return row.Old(s.Field).Text() != "" && (!s.inOwnLocale(row) || row.HasTranslation(s.Field))
}

// needsNoSlug is for another locale of a new row, which has no text for one.
func (s *slugInWrite) needsNoSlug(row *change.Row) bool {
	return row != row.Main() && s.onlyFallsBack(row)
}

func (s *slugInWrite) mayTouch(row *change.Row) bool {
	given, origin := row.Given(s.Field)
	return s.internal != nil || origin != change.Absent && (given.IsZero() || row.Changed(s.Field)) ||
		row.Changed(s.place()...) || row.Changed(s.sources...) || s.storesTranslatedSource(row)
}

func (s *slugInWrite) translated() bool { return s.translations.has(s.Field) }

// inOwnLocale reports whether the row's slug goes to a translation.
func (s *slugInWrite) inOwnLocale(row *change.Row) bool { return row.Locale != "" && s.translated() }

// slugLocale is the locale that the row's slug is stored in.
func (s *slugInWrite) slugLocale(row *change.Row) string {
	if s.translated() {
		return row.Locale
	}
	return ""
}

func (s *slugInWrite) language(row *change.Row) string { return s.languageOf(row.Locale) }

func (s *slugInWrite) languageOf(locale string) string {
	if s.lang == "" && s.translated() {
		return cmp.Or(locale, s.w.Table.Localizer.DefaultLocale())
	}
	return cmp.Or(s.lang, "en")
}

// storesTranslatedSource reports whether the write gives the row's locale text
// of its own. A field that is named is stored even if it shows no change.
func (s *slugInWrite) storesTranslatedSource(row *change.Row) bool {
	return slices.ContainsFunc(s.sources, func(source *schema.Field) bool {
		_, origin := row.Given(source)
		return s.translations.has(source) &&
			(origin == change.Named || (row.Exists() || row == row.Main()) && row.Changed(source))
	})
}

// onlyFallsBack reports whether the row's locale shows another's slug, and
// gets no text to build its own from.
func (s *slugInWrite) onlyFallsBack(row *change.Row) bool {
	return s.inOwnLocale(row) && !row.HasTranslation(s.Field) && !s.storesTranslatedSource(row)
}

func (s *slugInWrite) getsFirstSlugInLocale(row *change.Row) bool {
	return s.inOwnLocale(row) && !row.HasTranslation(s.Field) && s.storesTranslatedSource(row)
}

// lacksText reports whether, after the write, the row's locale has none of the
// translated sources, and so would build its slug from the fallback's.
func (s *slugInWrite) lacksText(row *change.Row) bool {
	remains := func(source *schema.Field) bool {
		if given, origin := row.Given(source); origin == change.Named || row.Changed(source) {
			return s.translations.has(source) && !given.IsNull()
		}
		return row.HasTranslation(source)
	}
	return s.inOwnLocale(row) && slices.ContainsFunc(s.sources, s.translations.has) &&
		!slices.ContainsFunc(s.sources, remains)
}

// losesTranslation reports whether the write clears the last text that the
// row's locale has to build a slug from.
func (s *slugInWrite) losesTranslation(row *change.Row) bool {
	if row.HasTranslation(s.Field) && !slices.ContainsFunc(s.sources, row.HasTranslation) {
		return false // The slug was given by hand, and there is no text to lose.
	}
	return s.storesTranslatedSource(row) && s.lacksText(row)
}

// sourcesChange reports whether the text that this slug is built from changes.
func (s *slugInWrite) sourcesChange(row *change.Row) bool {
	switch {
	case row.Locale == "":
		return row.Changed(s.sources...)
	case !s.translated():
		return s.sharedSourceChanges(row)
	}
	return s.getsFirstSlugInLocale(row) || s.losesTranslation(row) || row.Changed(s.sources...) && !s.onlyFallsBack(row)
}

// sharedSourceChanges reports a change of a source that all locales have in common.
func (s *slugInWrite) sharedSourceChanges(row *change.Row) bool {
	return slices.ContainsFunc(s.sources, func(source *schema.Field) bool {
		return !s.translations.has(source) && row.Changed(source)
	})
}

// outdatesOtherLocales reports whether the write reaches the row's slugs in
// the locales that it is not written in.
func (s *slugInWrite) outdatesOtherLocales(row *change.Row) bool {
	return s.translated() && row.Exists() && row == row.Main() &&
		(row.Changed(s.place()...) || s.rebuildsOtherLocales(row))
}

func (s *slugInWrite) rebuildsOtherLocales(row *change.Row) bool {
	return s.updatable && !s.w.Asked.IsUpdateColumn() && !s.w.Asked.Omits(s.Field) && s.sharedSourceChanges(row)
}

// copiesPathOfLocale reports whether the row is created in a locale, and so gets
// a default slug that starts with that locale's slug for the parent.
func (s *slugInWrite) copiesPathOfLocale(row *change.Row) bool {
	_, hasParent := s.parentKey(row)
	return hasParent && !row.Exists() && row.In("") == nil && row == row.Main() && s.translated()
}
