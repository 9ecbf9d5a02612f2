package sluggable

import (
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// findManual notes, for keep:manual, the rows whose stored slug the write would
// build again although their old sources do not give it.
func (s *slugging) findManual(rows []*change.Row) error {
	if !s.keepsManual {
		return nil
	}
	s.manual = map[*change.Row]bool{}
	var inDefaultLocale []*change.Row
	for _, row := range rows {
		if !s.hasOwnSlug(row) || !s.mayTouch(row) || s.isBuiltIn(s.language(row), row) {
			continue
		}
		if s.manual[row] = true; row.Locale == "" {
			inDefaultLocale = append(inDefaultLocale, row)
		}
	}
	if !s.translated() || s.lang != "" {
		return nil
	}
	return s.dropCreatedInLocale(inDefaultLocale)
}

// isBuiltIn reports whether the old sources give the stored slug, counter aside.
func (s *slugging) isBuiltIn(language string, row *change.Row) bool {
	gives := func(read sourceReader) bool {
		_, built := s.counterOf(row, s.bodyIn(language, row, read))
		return built
	}
	return gives(s.sourceBeforeCause) || s.causeOf(row) != nil && gives(s.sourceAsCauseSawIt)
}

// dropCreatedInLocale takes back the rows whose default slug was built by the
// rules of the language that they were created in.
func (s *slugging) dropCreatedInLocale(rows []*change.Row) error {
	byKey := rowsByKey(rows, (*change.Row).Key)
	stored, err := s.translations.slugs(s.w.Tx, s.Field, change.Keys(rows))
	for _, slug := range stored {
		if row := byKey[slug.key.ID()]; row != nil && s.isBuiltIn(slug.locale, row) {
			delete(s.manual, row)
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

// causeOf returns the row as the write that set off this internal update had it, or nil.
func (s *slugging) causeOf(row *change.Row) *change.Row {
	if s.internal == nil {
		return nil
	}
	return s.internal.causes[row.Key().ID()]
}

// sourceBeforeCause is oldSource, but from before that write, which has already
// stored the new sources.
func (s *slugging) sourceBeforeCause(row *change.Row, source *schema.Field) change.Value {
	cause := s.causeOf(row)
	if cause == nil {
		return s.oldSource(row, source)
	}
	fallsBackToCause := s.translated() && !row.HasTranslation(source) && row.Old(source).Equal(cause.New(source))
	if s.translations.has(source) && !fallsBackToCause {
		return s.oldSource(row, source)
	}
	return cause.Old(source)
}

// sourceAsCauseSawIt is what that write built its own slug from: the new sources,
// but for those that were filled later.
func (s *slugging) sourceAsCauseSawIt(row *change.Row, source *schema.Field) change.Value {
	if s.isFilledLater(source) {
		return s.sourceBeforeCause(row, source)
	}
	return s.oldSource(row, source)
}
