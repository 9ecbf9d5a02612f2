package translatable

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

// A write stores its rows in more locales than its own for SetAll, and for the all
// field. Each is a row of its own to the other behaviors, so that one statement
// locks, looks up and stores the slugs of all.

// otherLocales has the locales of SetAll that its update is not made in.
const otherLocales switches.Note[localeValues] = "translatable:other_locales"

// planOtherLocales reports whether the write has any.
func (wr *writing) planOtherLocales() bool {
	w := wr.w
	wr.fromSetAll, _ = otherLocales.Get(w.DB)
	if wr.allField != nil && w.Kind != change.Delete {
		structs := []reflect.Value{wr.patch()}
		if w.Kind == change.Create {
			structs = w.Asked.Structs()
		}
		wr.storesAll = slices.ContainsFunc(structs, func(row reflect.Value) bool { return len(wr.allOf(w.DB.Statement.Context, row)) > 0 }) && wr.selectsAll()
	}
	if wr.hasOtherLocales() {
		w.Plan.AssignInOtherLocales(wr.columns...)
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
	for _, locale := range slices.Sorted(maps.Keys(given)) {
		other := &entry{Row: e.AddLocale(wr.rowLocale(locale), wr.columns), active: true, locale: locale, origin: locale, own: e.own, stored: e.stored}
		other.edited = slices.Repeat([]bool{true}, len(wr.columns))
		for f, value := range given[locale] {
			origin := change.Named
			// A slug in a struct may be one that was read before its parent's rename.
			if wr.storesAll && wr.w.Table.Owns(f.Field) && !value.IsNull() {
				origin = change.Carried
			}
			other.Give(f.Field, value, origin)
		}
		e.others = append(e.others, other)
	}
	return nil
}

// changesIn leaves out of an all field the row's own locale, and what is stored already.
func (wr *writing) changesIn(e *entry, all Translations) (localeValues, error) {
	given, err := wr.parse(wr.w.DB.Statement.Context, all)
	if err != nil {
		return nil, err
	}
	delete(given, e.locale)
	for locale, values := range given {
		if values == nil && locale == wr.locales.standard {
			return nil, errDefaultRemoved(locale)
		}
		changes := fieldValues{}
		for i, f := range wr.fields {
			value, named := values[f]
			stored := e.translation(locale, i)
			if locale == wr.locales.standard && e.Exists() {
				stored = e.own[i]
			}
			if (named || values == nil) && !wr.w.Tx.Columns.Same(f.Field, stored, value) {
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
	own, stored := main.own, main.stored
	if !main.Exists() {
		own = main.News(wr.columns)
	}
	changed := make(map[string]change.Tuple, len(entries))
	for _, e := range entries {
		values := make(change.Tuple, len(wr.columns))
		if copy(values, stored[e.locale]); e.locale == wr.locales.standard {
			copy(values, own)
		}
		for i, f := range wr.columns {
			if given, origin := e.Given(f); origin == change.Named || origin == change.Carried && (!e.Exists() || e.edited[i]) {
				values[i] = given
			}
		}
		changed[e.locale] = values
	}
	for _, e := range entries {
		if e == main && !e.Exists() {
			continue
		}
		e.own, e.stored = own, maps.Clone(changed)
		for locale, values := range stored {
			if _, written := changed[locale]; !written {
				e.stored[locale] = values
			}
		}
		if defaults := changed[wr.locales.standard]; defaults != nil && e.locale != wr.locales.standard {
			e.own = defaults
		}
		e.stored[e.locale] = stored[e.locale]
	}
}

// routeDefaultLocale sends what was given for it to the columns of a row that is
// written in another.
func (wr *writing) routeDefaultLocale(e *entry) {
	other := e.In("")
	if other == nil || other == e.Row {
		return
	}
	for _, f := range wr.columns {
		if other.Written(f) {
			e.SetDefault(f, other.New(f))
		}
	}
}

// refreshAll gives the all fields what is stored now. A slug that has been built
// anew would else be taken back by the next Save, as would one that only fell back.
func (wr *writing) refreshAll() error {
	w, ctx := wr.w, wr.w.DB.Statement.Context
	var entries []*entry
	var keys []change.Tuple
	for _, e := range wr.entries {
		if target, _ := e.Struct(); len(wr.allFor(e)) > 0 && len(wr.allOf(ctx, target)) > 0 {
			entries, keys = append(entries, e), append(keys, e.News(w.Table.Key()))
		}
	}
	stored, err := wr.readStored(inTransaction(w.Tx, w.Table), w.Table, keys)
	for i := 0; i < len(entries) && err == nil; i++ {
		if stored[i] != nil {
			err = wr.refresh(entries[i], stored[i])
		}
	}
	return err
}

func (wr *writing) refresh(e *entry, stored *storedRow) error {
	target, _ := e.Struct()
	all, err := wr.translationsIn(wr.w.DB.Statement.Context, stored)
	if err != nil {
		return err
	}
	wr.w.Tx.Replace(wr.allField.ReflectValueOf(wr.w.DB.Statement.Context, target), reflect.ValueOf(all))
	for i, f := range wr.columns {
		if err == nil && wr.w.Table.Owns(f) {
			err = wr.w.Tx.Store(target, f, wr.shown(&entry{own: stored.own, stored: stored.translations}, wr.lensOf(e.locale), i))
		}
	}
	return err
}
