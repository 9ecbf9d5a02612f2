package translatable

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// entry is one row of a write, with its translations.
type entry struct {
	*change.Row
	active bool
	// locale is the locale that the row is written in, and origin the one that
	// its values were read in. They differ only by a struct's locale field.
	locale, origin string
	// own has the model's own columns, and stored the translations by locale.
	// Both follow rules.fields.
	own    change.Tuple
	stored map[string]change.Tuple
	// edited tells for each field whether the write gives it another value than it was read with.
	edited []bool
	// others follows the row's OtherLocales.
	others []*entry
	// cleared lists the fields whose translation the write takes away.
	cleared []int
}

func (e *entry) inAllLocales() []*entry { return append([]*entry{e}, e.others...) }

// enterRows starts an entry for each row, in the locale that it asks for.
func (wr *writing) enterRows() error {
	wr.entries = make([]*entry, len(wr.w.Rows.All()))
	for i, row := range wr.w.Rows.All() {
		wr.entries[i] = &entry{Row: row}
		if err := wr.chooseLocale(wr.entries[i]); err != nil {
			return err
		}
	}
	wr.markActive()
	return nil
}

func (wr *writing) markActive() {
	active := wr.w.Rows.Active()
	for _, e := range wr.entries {
		if e.active = len(active) > 0 && active[0] == e.Row; e.active {
			active = active[1:]
		}
	}
}

// readTranslations reads, in a statement of its own, what the rows' locales
// show. The one that locked the rows may have waited, and so not have seen it.
func (wr *writing) readTranslations() error {
	if !wr.shows {
		return nil
	}
	byKey := map[string]*entry{}
	var keys []change.Tuple
	var locales []string
	for _, e := range wr.entries {
		if !e.Exists() {
			continue
		}
		e.own = e.Olds(wr.columns)
		byKey[e.Key().ID()], keys = e, append(keys, e.Key())
		for _, source := range wr.sourcesOf(e) {
			if !slices.Contains(locales, source) {
				locales = append(locales, source)
			}
		}
	}
	var inLocales clause.Expression = clause.Expr{SQL: "? IN ?", Vars: []any{wr.target.Column(localeColumn), locales}}
	if wr.hasOtherLocales() {
		inLocales = change.All()
	} else if len(locales) == 0 {
		return nil
	}
	fields := append([]*schema.Field{meta.TextColumn(localeColumn)}, wr.columns...)
	rows, err := wr.storeOf(wr.w.Tx, wr.w.Table).Read(keys, meta.ColumnNames(fields), fields, inLocales)
	for _, row := range rows {
		if e := byKey[row.Owner.ID()]; e != nil {
			if e.stored == nil {
				e.stored = map[string]change.Tuple{}
			}
			e.stored[row.Values[0].Text()] = row.Values[1:]
		}
	}
	return err
}

// sourcesOf lists the locales whose translations an entry can show.
func (wr *writing) sourcesOf(e *entry) []string {
	if e.origin == e.locale {
		return wr.lensOf(e.locale).chain
	}
	return slices.Concat(wr.lensOf(e.locale).chain, wr.lensOf(e.origin).chain)
}

// rowLocale is a locale as change.Row has it.
func (r *rules) rowLocale(locale string) string {
	if locale == r.locales.standard {
		return ""
	}
	return locale
}

func (wr *writing) lensOf(locale string) lens { return wr.locales.lens(locale, wr.choice.exact) }

// translation returns what is stored for a field in exactly one locale.
func (e *entry) translation(locale string, i int) change.Value {
	if stored := e.stored[locale]; stored != nil {
		return stored[i]
	}
	return change.Value{}
}

// shown returns what a field shows through a lens.
func (wr *writing) shown(e *entry, through lens, i int) change.Value {
	chain, own := through.sources(wr.fields[i])
	return wr.firstOf(e, i, chain, own)
}

// fallback returns what a field shows without the row's locale's own translation.
func (wr *writing) fallback(e *entry, i int) change.Value {
	chain, own := wr.lensOf(e.locale).sources(wr.fields[i])
	return wr.firstOf(e, i, chain[1:], own)
}

func (wr *writing) firstOf(e *entry, i int, chain []string, own bool) change.Value {
	for _, locale := range chain {
		if value := e.translation(locale, i); !value.IsNull() {
			return value
		}
	}
	if own {
		return e.own[i]
	}
	return wr.fields[i].zero
}
