package translatable

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// A write stores its rows in more locales than its own for SetAll, and for the all
// field. Each is a row of its own to the other behaviors, so that one statement
// locks, looks up and stores the slugs of all.

// planOtherLocales reports whether the write has any.
func (wr *writing) planOtherLocales() bool {
	w := wr.w
	if wr.allField != nil && w.Kind != change.Delete {
		structs := []reflect.Value{wr.patch()}
		if w.Kind == change.Create {
			structs = w.Asked.Structs()
		}
		wr.storesAll = slices.ContainsFunc(structs, func(row reflect.Value) bool { return len(wr.allOf(w.DB.Statement.Context, row)) > 0 }) && wr.selectsAll()
	}
	if wr.hasOtherLocales() {
		w.Plan.MaySet(wr.columns...)
	}
	return wr.hasOtherLocales()
}

func (wr *writing) hasOtherLocales() bool { return wr.storesAll || len(wr.fromSetAll) > 0 }

// selectsAll reports whether Select and Omit leave the all field in the write.
func (wr *writing) selectsAll() bool {
	chosen, restricted := wr.w.DB.Statement.SelectAndOmitColumns(false, false)
	selected, named := chosen[wr.allField.Name]
	return selected || !named && !restricted
}

// allFor returns the all field that the write stores for a row. An upsert must
// update all columns to store it for one that exists.
func (wr *writing) allFor(e *entry) Translations {
	source := wr.patch()
	if wr.w.Kind == change.Create && (!e.Exists() || wr.w.Asked.UpdatesAll()) {
		source, _ = e.Struct()
	}
	if !wr.storesAll || !e.active {
		return nil
	}
	return wr.allOf(wr.w.DB.Statement.Context, source)
}

// addOtherLocales gives the row an entry for each locale that has something to store.
func (wr *writing) addOtherLocales(e *entry) (err error) {
	if e.OtherLocales = nil; !wr.hasOtherLocales() || !e.active {
		return nil
	}
	given := wr.fromSetAll
	if wr.storesAll {
		if given, err = wr.changesIn(e, wr.allFor(e)); err != nil {
			return err
		}
	}
	carried := wr.storesAll && !slices.Contains(wr.w.DB.Statement.Selects, wr.allField.Name)
	for _, locale := range slices.Sorted(maps.Keys(given)) {
		to := e
		if locale != e.locale {
			to = &entry{Row: e.AddLocale(wr.rowLocale(locale), wr.columns), active: true, locale: locale, origin: locale, own: e.own, stored: e.stored}
			to.edited, e.others = make([]bool, len(wr.columns)), append(e.others, to)
		}
		for f, value := range given[locale] {
			origin := change.Named
			// A slug in a struct may be one that was read before its parent's rename.
			if carried && wr.w.Table.Owns(f.Field) && !value.IsNull() {
				origin = change.Carried
			}
			to.Give(f.Field, value, origin)
			to.edited[slices.Index(wr.fields, f)] = true
		}
	}
	return nil
}

// winsOverAll reports whether the write has its own value for a field in a locale, or wants none.
func (wr *writing) winsOverAll(e *entry, locale string, f *field) bool {
	_, origin := e.Given(f.Field)
	return locale == e.locale && (!e.Exists() || origin != change.Absent || wr.w.Asked.Omits(f.Field))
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
			if (named || values == nil && locale != e.locale) && !wr.winsOverAll(e, locale, f) && !wr.w.Tx.Columns.Same(f.Field, stored, value) {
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
	return fmt.Errorf("translatable: %s is the default locale, which the row itself holds (delete the row): %w", locale, ErrInvalidLocale)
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
			e.stored = maps.Clone(after)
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
