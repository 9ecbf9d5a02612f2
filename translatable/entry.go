package translatable

import (
	"fmt"
	"reflect"
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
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
	// cleared lists the fields whose translation the write takes away.
	cleared []int
}

// enterRows starts an entry for each row, in the locale that it asks for.
func (wr *writing) enterRows() error {
	rows, active := wr.w.Rows, wr.w.Active()
	wr.entries = make([]*entry, len(rows))
	for i, row := range rows {
		e := &entry{Row: row}
		if len(active) > 0 && active[0] == row {
			e.active, active = true, active[1:]
		}
		if err := wr.chooseLocale(e); err != nil {
			return err
		}
		wr.entries[i] = e
	}
	return nil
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
		for _, locale := range []string{e.locale, e.origin} {
			for _, source := range wr.lensOf(locale).chain {
				if !slices.Contains(locales, source) {
					locales = append(locales, source)
				}
			}
		}
	}
	if len(locales) == 0 {
		return nil
	}
	w, t, n := wr.w, wr.target, len(wr.target.Owner)
	fields := slices.Concat(w.Table.Key(), []*schema.Field{textColumn(t.Locale)}, wr.columns)
	columns := append(columnsNamed("", t.Owner), meta.Columns("", fields[n:])...)
	for _, chunk := range change.Chunks(w.Dialect, keys, n) {
		rows, err := w.Query(w.Table, fields, clause.Expr{
			SQL:  "SELECT ? FROM ? WHERE ? AND ? IN ?" + w.Suffix(wr.currency()),
			Vars: []any{dialect.List(columns), t, t.ownerIn(w.Dialect, chunk), clause.Column{Name: t.Locale}, locales},
		})
		if err != nil {
			return wr.explain(err)
		}
		for _, row := range rows {
			if e := byKey[row[:n].ID()]; e != nil {
				if e.stored == nil {
					e.stored = map[string]change.Tuple{}
				}
				e.stored[row[n].Text()] = row[n+1:]
			}
		}
	}
	return nil
}

func (wr *writing) lensOf(locale string) lens { return wr.locales.lens(locale, wr.choice.exact) }

// translation returns what is stored for a field in exactly one locale.
func (e *entry) translation(locale string, i int) change.Value {
	if stored := e.stored[locale]; stored != nil {
		return stored[i]
	}
	return change.Value{}
}

// shown returns what a field shows through a lens, passing over the first few
// of its locales.
func (wr *writing) shown(e *entry, through lens, i, skip int) change.Value {
	chain, own := through.sources(wr.fields[i])
	for _, locale := range chain[skip:] {
		if value := e.translation(locale, i); !value.IsNull() {
			return value
		}
	}
	if own {
		return e.own[i]
	}
	return wr.fields[i].zero
}

// prepare makes the row look to the other behaviors as if its columns held its
// locale's text, and takes out of the write what merely came along in a struct.
func (wr *writing) prepare(e *entry) error {
	for _, f := range wr.derived {
		if e.active && e.Exists() {
			e.Set(f, e.New(f))
		}
	}
	edited := wr.editedFields(e)
	if err := wr.settleLocale(e, edited); err != nil {
		return err
	}
	if e.locale != wr.locales.standard {
		e.Locale = e.locale
	}
	if e.own == nil {
		return nil
	}
	through := wr.lensOf(e.locale)
	for i, f := range wr.columns {
		e.Show(f, wr.shown(e, through, i, 0))
		switch given, origin := e.Given(f); {
		case !e.active || origin == change.Absent:
		case origin == change.Carried && (!edited[i] || wr.w.Precision.Same(f, e.Old(f), given)):
			e.Keep(f)
		case through.isDefault():
		case given.IsNull():
			wr.clear(e, through, i)
		case !wr.w.Precision.Same(f, e.translation(e.locale, i), given):
			// Text that was a fallback until now shows no change, and is one.
			e.MarkChanged()
		}
	}
	return nil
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
			edited[i] = !e.Exists() || !wr.w.Precision.Same(f, wr.shown(e, source, i, 0), given) && !wr.isReadOfNull(e, source, i, given)
		}
	}
	return edited
}

// isReadOfNull reports whether given is merely how the field's Go type reads a NULL.
func (wr *writing) isReadOfNull(e *entry, source lens, i int, given change.Value) bool {
	if !wr.shown(e, source, i, 0).IsNull() {
		return false
	}
	blank := reflect.New(wr.model.ModelType).Elem()
	return given.Equal(change.FieldValue(wr.w.DB.Statement.Context, wr.columns[i], blank))
}

// clear has the other behaviors see the text that shows once the translation is gone.
func (wr *writing) clear(e *entry, through lens, i int) {
	e.cleared = append(e.cleared, i)
	e.Set(wr.columns[i], wr.shown(e, through, i, 1))
	if !e.translation(e.locale, i).IsNull() {
		e.MarkChanged()
	}
}

// route sends the row's translated fields, as all behaviors have left them, to
// where its locale keeps them.
func (wr *writing) route(e *entry, changes *changeSet) error {
	if !e.active {
		return nil
	}
	if e.Locale == "" || e.Exists() && e.own == nil {
		wr.relabel(e)
		return nil
	}
	if wr.errand == removing {
		wr.routeRemoval(e, changes)
		return nil
	}
	values, stores := make(change.Tuple, len(wr.columns)), false
	for i, f := range wr.columns {
		if !e.Written(f) {
			continue
		}
		if err := wr.locales.checkWritable(e.locale); err != nil {
			return err
		}
		value, stored := e.New(f), e.translation(e.locale, i)
		if e.Exists() {
			e.Divert(f)
		}
		switch {
		case value.IsNull(), slices.Contains(e.cleared, i) && value.Equal(wr.shown(e, wr.lensOf(e.locale), i, 1)):
			if !stored.IsNull() {
				changes.clear(e.locale, f, e.newKey(wr.model))
			}
		case !value.Known() && isDefaultKeyword(value):
			return fmt.Errorf("translatable: %s.%s: a translation has no DEFAULT (write nil to clear it): %w", wr.model.Name, f.Name, ErrUnsupported)
		case !wr.w.Precision.Same(f, stored, value):
			values[i], stores = value, true
		}
	}
	if stores {
		changes.put(e.locale, values, e.newKey(wr.model))
		if e.stored[e.locale] == nil {
			changes.presence = max(changes.presence, dialect.SomeMissing)
		}
	}
	wr.relabel(e)
	return nil
}

func (wr *writing) routeRemoval(e *entry, changes *changeSet) {
	through := wr.lensOf(e.locale)
	for i, f := range wr.columns {
		e.Set(f, wr.shown(e, through, i, 1))
		e.Divert(f)
	}
	if e.stored[e.locale] != nil {
		changes.remove(e.locale, e.newKey(wr.model))
	}
}

// newKey is for after the statement, which may generate the key or change it.
func (e *entry) newKey(model *schema.Schema) func() change.Tuple {
	return func() change.Tuple { return e.News(model.PrimaryFields) }
}

func isDefaultKeyword(value change.Value) bool {
	return mentionsIn(value.Given()).isOnly("default")
}
