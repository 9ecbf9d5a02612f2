package translatable

import (
	"fmt"
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// route sends the row's translated fields, as all behaviors have left them, to
// where its locale keeps them.
func (wr *writing) route(e *entry, changes *changeSet) error {
	switch {
	case !e.active, e.Exists() && e.own == nil:
		return nil
	case wr.purpose == removing:
		wr.removeTranslation(e, changes)
	case e.Locale != "":
		if err := wr.writeTranslation(e, changes); err != nil {
			return err
		}
	}
	for _, other := range e.others {
		if other.Locale == "" {
			continue
		}
		if err := wr.writeTranslation(other, changes); err != nil {
			return err
		}
	}
	wr.relabel(e)
	return nil
}

func (wr *writing) writeTranslation(e *entry, changes *changeSet) error {
	values := make(change.Tuple, len(wr.columns))
	for i, f := range wr.columns {
		if !e.Written(f) {
			continue
		}
		if err := wr.locales.checkWritable(e.locale); err != nil {
			return err
		}
		switch value, stored := e.New(f), e.translation(e.locale, i); {
		case !value.Known() && mentionsIn(value.Given()).isOnly("DEFAULT"):
			return fmt.Errorf("translatable: %s.%s: a translation has no DEFAULT (write nil to clear it): %w",
				wr.model.Name, f.Name, ErrUnsupported)
		case !e.Exists():
			values[i] = value
			continue
		case value.IsNull(), slices.Contains(e.cleared, i) && value.Equal(wr.fallback(e, i)):
			e.Set(f, wr.fallback(e, i))
			if !stored.IsNull() {
				changes.clear(e.locale, f, wr.newKey(e))
			}
		case !wr.w.Tx.Columns.Same(f, stored, value):
			values[i] = value
		}
		e.Divert(f)
	}
	if slices.ContainsFunc(values, func(v change.Value) bool { return !v.IsNull() }) {
		changes.put(e.locale, values, wr.newKey(e))
		if e.stored[e.locale] == nil {
			changes.presence = max(changes.presence, store.SomeMissing)
		}
	}
	return nil
}

func (wr *writing) removeTranslation(e *entry, changes *changeSet) {
	for i, f := range wr.columns {
		e.Set(f, wr.fallback(e, i))
		e.Divert(f)
	}
	changes.remove(e.locale, wr.newKey(e))
}

// newKey is for after the statement, which may generate the key or change it.
func (wr *writing) newKey(e *entry) keyFunc {
	return func() change.Tuple { return e.News(wr.model.PrimaryFields) }
}
