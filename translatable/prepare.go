package translatable

import (
	"reflect"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// prepare makes the row look to the other behaviors as if its columns held its
// locale's text, and takes out of the write what merely came along in a struct.
func (wr *writing) prepare(e *entry) error {
	for _, f := range wr.derived {
		if e.active && e.Exists() {
			e.Set(f, e.New(f))
		}
	}
	if wr.purpose == removing && e.stored[e.locale] == nil {
		e.Skip()
		e.active = false
	}
	e.edited = wr.editedFields(e)
	if err := wr.reconcileLocale(e, e.edited); err != nil {
		return err
	}
	e.Locale = wr.rowLocale(e.locale)
	if err := wr.addOtherLocales(e); err != nil {
		return err
	}
	wr.shareChanges(e)
	wr.show(e)
	for _, other := range e.others {
		wr.show(other)
	}
	return nil
}

func (wr *writing) show(e *entry) {
	if e.own == nil {
		return
	}
	if e.Exists() && e.Locale != "" {
		e.SetTranslation(wr.columns, e.own, e.stored[e.locale])
	}
	through := wr.lensOf(e.locale)
	for i, f := range wr.columns {
		e.Show(f, wr.shown(e, through, i))
		switch given, origin := e.Given(f); {
		case !e.active || !e.Exists() || origin == change.Absent:
		case origin == change.Carried && (!e.edited[i] || wr.w.Tx.Columns.Same(f, e.Old(f), given)):
			e.Restate(f, e.Old(f))
			e.Keep(f)
		case through.isDefault():
		case given.IsNull():
			wr.clear(e, i)
			continue
		}
		// Another behavior may yet replace the given value, so it is judged later.
		if e.active && !through.isDefault() && e.translation(e.locale, i).IsNull() {
			e.MarkBorrowed(f)
		}
	}
}

// editedFields tells for each field whether the write gives it another value
// than the one it was read with.
func (wr *writing) editedFields(e *entry) []bool {
	if !e.active || e.Exists() && e.own == nil || !e.Exists() && e.origin == e.locale {
		return nil
	}
	edited, source := make([]bool, len(wr.columns)), wr.lensOf(e.origin)
	for i, f := range wr.columns {
		if given, origin := e.Given(f); origin != change.Absent {
			edited[i] = !e.Exists() || !wr.w.Tx.Columns.Same(f, wr.shown(e, source, i), given) &&
				!wr.isReadOfNull(e, source, i, given)
		}
	}
	return edited
}

// isReadOfNull reports whether given is merely how the field's Go type reads a NULL.
func (wr *writing) isReadOfNull(e *entry, source lens, i int, given change.Value) bool {
	if !wr.shown(e, source, i).IsNull() {
		return false
	}
	blank := reflect.New(wr.model.ModelType).Elem()
	return given.Equal(change.FieldValue(wr.w.DB.Statement.Context, wr.columns[i], blank))
}

// clear has the other behaviors see the text that shows once the translation is gone.
func (wr *writing) clear(e *entry, i int) {
	e.cleared = append(e.cleared, i)
	e.Set(wr.columns[i], wr.fallback(e, i))
	if !e.translation(e.locale, i).IsNull() {
		e.MarkChanged()
	}
}
