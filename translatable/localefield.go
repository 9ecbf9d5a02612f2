package translatable

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// labelOf returns the locale in a struct's locale field, or "" if it has none.
func (r *rules) labelOf(ctx context.Context, row reflect.Value) (string, error) {
	if r.localeField == nil || row.Kind() != reflect.Struct {
		return "", nil
	}
	value, zero := r.localeField.ValueOf(ctx, row)
	if zero {
		return "", nil
	}
	label := reflect.ValueOf(value).String()
	if label == r.locales.standard {
		return label, nil
	}
	return canonical(label)
}

// patch returns the struct that an update takes its values from, if it is of the model.
func (wr *writing) patch() reflect.Value {
	if structs := change.Structs(wr.model, reflect.ValueOf(wr.w.DB.Statement.Dest)); wr.w.Kind == change.Update && len(structs) == 1 {
		return structs[0]
	}
	return reflect.Value{}
}

// hasForeignStructs reports whether a struct of the write may hold another
// locale's text than the default's.
func (wr *writing) hasForeignStructs() bool {
	return wr.localeField != nil &&
		slices.ContainsFunc(append(wr.w.Asked.Structs(), wr.patch()), func(row reflect.Value) bool {
			label, err := wr.labelOf(wr.w.DB.Statement.Context, row)
			return err != nil || label != "" && label != wr.locales.standard
		})
}

// chooseLocale starts from the statement's locale, and lets a struct that
// supplies the values speak where the statement does not.
func (wr *writing) chooseLocale(e *entry) error {
	e.locale, e.origin = wr.choice.locale, wr.choice.locale
	if wr.localeField == nil {
		return nil
	}
	source := wr.patch()
	if target, _ := e.Struct(); wr.w.Kind == change.Create || !wr.w.Asked.Assigns(wr.columns...) {
		source = target
	}
	label, err := wr.labelOf(wr.w.DB.Statement.Context, source)
	if label == "" {
		return err
	}
	e.origin = label
	if wr.choice.by == byNobody {
		e.locale = label
	}
	return nil
}

// reconcileLocale decides between a struct's locale and another on the context.
// With no text to store, the row stays in the struct's.
func (wr *writing) reconcileLocale(e *entry, edited []bool) error {
	if e.origin == e.locale || wr.choice.by != byContext {
		return nil
	}
	if i := slices.Index(edited, true); i >= 0 {
		return fmt.Errorf("translatable: %s.%s was edited in %s, but the context says %s (name the locale to store it in with translatable.In): %w",
			wr.model.Name, wr.fields[i].Name, e.origin, e.locale, ErrLocaleMismatch)
	}
	if !e.active || !slices.ContainsFunc(wr.fields, func(f *field) bool { _, origin := e.Given(f.Field); return origin == change.Named }) {
		e.locale = e.origin
	}
	return nil
}

// relabel moves a struct wholly into the locale that it was written in. One
// with the text of two locales would spoil one of them at its next Save.
func (wr *writing) relabel(e *entry) {
	target, _ := e.Struct()
	label, err := wr.labelOf(wr.w.DB.Statement.Context, target)
	if err != nil || label == "" || label == e.locale {
		return
	}
	for _, f := range wr.columns {
		if e.Exists() && !e.Written(f) {
			e.Divert(f)
		}
	}
	wr.w.After.Do(func() error { return wr.w.Tx.Store(target, wr.localeField, change.Text(e.locale)) })
}
