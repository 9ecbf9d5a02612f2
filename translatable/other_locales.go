package translatable

import (
	"fmt"
	"maps"
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// A write stores its rows in more locales than its own for SetAll, and for the all
// field. Each is a row of its own to the other behaviors, so that one statement
// locks, looks up and stores the slugs of all.

// planOtherLocales finds out whether the write stores an all field.
func (wr *writing) planOtherLocales() error {
	if wr.allField != nil && wr.w.Kind != change.Delete {
		wr.givenAll = wr.w.Plan.TakeExtra(wr.allField)
		for _, given := range wr.givenAll.Values() {
			all, err := wr.asTranslations(given)
			if err != nil {
				return err
			}
			wr.storesAll = wr.storesAll || len(all) > 0
		}
	}
	if wr.hasOtherLocales() {
		wr.w.Plan.MaySet(wr.columns...)
	}
	return nil
}

func (wr *writing) hasOtherLocales() bool { return wr.storesAll || len(wr.fromSetAll) > 0 }

// allFor returns the all field that the write stores for a row, and how it came to be in the write.
func (wr *writing) allFor(e *entry) (Translations, change.Origin) {
	if !wr.storesAll || !e.active {
		return nil, change.Absent
	}
	given, origin := wr.givenAll.For(e.Row)
	all, _ := wr.asTranslations(given) // planOtherLocales has reported a malformed one.
	return all, origin
}

// addOtherLocales gives the row an entry for each locale that has something to store.
func (wr *writing) addOtherLocales(e *entry) (err error) {
	if e.OtherLocales = nil; !wr.hasOtherLocales() || !e.active {
		return nil
	}
	given := wr.fromSetAll
	all, originOfAll := wr.allFor(e)
	if wr.storesAll {
		if given, err = wr.changesIn(e, all); err != nil {
			return err
		}
	}
	for _, locale := range slices.Sorted(maps.Keys(given)) {
		to := e
		if locale != e.locale {
			to = &entry{Row: e.AddLocale(wr.rowLocale(locale), wr.columns), active: true, locale: locale, origin: locale, own: e.own, stored: e.stored}
			to.edited, e.others = make([]bool, len(wr.columns)), append(e.others, to)
		}
		for f, value := range given[locale] {
			origin := change.Named
			// A slug in a struct may be one that was read before its parent's rename.
			if originOfAll == change.Carried && wr.w.Table.Owns(f.Field) && !value.IsNull() {
				origin = change.Carried
			}
			to.Give(f.Field, value, origin)
			if to.edited != nil {
				to.edited[slices.Index(wr.fields, f)] = true
			}
		}
	}
	return nil
}

// winsOverAll reports whether the write has its own value for a field in a locale, or wants none.
func (wr *writing) winsOverAll(e *entry, locale string, f *field) bool {
	given, origin := e.Given(f.Field)
	// In a slice of maps, GORM gives a row NULL for the keys that only other rows have.
	isGiven := origin == change.Carried || origin != change.Absent && (e.Exists() || !given.IsNull())
	return locale == e.locale && (isGiven || wr.w.Asked.Omits(f.Field))
}

// changesIn leaves out of an all field what is stored already, and what the row's own fields win over.
func (wr *writing) changesIn(e *entry, all Translations) (localeValues, error) {
	given, err := wr.parse(wr.w.DB.Statement.Context, all)
	if err != nil {
		return nil, err
	}
	for locale, values := range given {
		if values == nil && locale == wr.locales.standard && locale != e.locale {
			return nil, errDefaultRemoved(locale)
		}
		changes := fieldValues{}
		for i, f := range wr.fields {
			value, named := values[f]
			stored := e.translation(locale, i)
			if locale == wr.locales.standard && e.Exists() {
				stored = e.own[i]
			}
			if (named || values == nil && locale != e.locale) && !wr.winsOverAll(e, locale, f) &&
				!wr.w.Tx.Columns.Same(f.Field, stored, value) {
				changes[f] = value
			}
		}
		if given[locale] = changes; len(changes) == 0 {
			delete(given, locale)
		} else if err := wr.checkPermitted(changes, e.Exists()); err != nil {
			return nil, err
		}
	}
	return given, nil
}

func errDefaultRemoved(locale string) error {
	return fmt.Errorf("translatable: %s is the default locale, which the row itself holds (delete the row): %w",
		locale, ErrInvalidLocale)
}

// shareChanges has each of a row's locales fall back to what the others are about
// to store, as if those had been written first.
func (wr *writing) shareChanges(main *entry) {
	entries := main.inAllLocales()
	if len(entries) == 1 {
		return
	}
	// before and after have the row's values by locale, the default too.
	before := map[string]change.Tuple{wr.locales.standard: main.own}
	if !main.Exists() {
		before[wr.locales.standard] = main.News(wr.columns)
	}
	for locale, values := range main.stored {
		if locale != wr.locales.standard {
			before[locale] = values
		}
	}
	after := maps.Clone(before)
	for _, e := range entries {
		after[e.locale] = wr.withGiven(e, before[e.locale])
	}
	for _, e := range entries {
		if e.Exists() || e != main {
			e.stored = map[string]change.Tuple{wr.locales.standard: after[wr.locales.standard]}
			for _, locale := range wr.sourcesOf(e) {
				e.stored[locale] = after[locale]
			}
			e.stored[e.locale] = before[e.locale]
			e.own = e.stored[wr.locales.standard]
		}
	}
}

// withGiven returns a copy of a locale's values, which may be nil, with those that its entry stores.
func (wr *writing) withGiven(e *entry, stored change.Tuple) change.Tuple {
	values := make(change.Tuple, len(wr.columns))
	copy(values, stored)
	for i, f := range wr.columns {
		if given, origin := e.Given(f); origin == change.Named || origin == change.Carried && (!e.Exists() || e.edited[i]) {
			values[i] = given
		}
	}
	return values
}

// routeDefaultLocale sends what the all field or SetAll gives for it to the row's own columns.
func (wr *writing) routeDefaultLocale(e *entry) {
	row := e.In("")
	if row == nil || !e.active || !wr.hasOtherLocales() {
		return
	}
	for _, f := range wr.columns {
		_, inStatement := wr.w.Asked.Assignment(f)
		if row.Written(f) && (row != e.Row || e.Exists() && inStatement == change.Absent) {
			e.SetDefault(f, row.New(f))
		}
	}
}
