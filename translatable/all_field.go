package translatable

import (
	"maps"
	"reflect"
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// A struct's all field must not fall behind its row, or its next Save would undo a write.

// refreshAll gives the all fields what is stored now. A slug that has been built
// anew would else be taken back by the next Save, as would one that only fell back.
func (wr *writing) refreshAll() error {
	w, ctx := wr.w, wr.w.DB.Statement.Context
	var entries []*entry
	var keys []change.Tuple
	for _, e := range wr.entries {
		given, _ := wr.allFor(e)
		if target, _ := e.Struct(); len(given) > 0 && len(wr.allOf(ctx, target)) > 0 {
			entries, keys = append(entries, e), append(keys, e.News(w.Table.Key()))
		}
	}
	stored, err := wr.storeOf(w.Tx, w.Table).ReadOwners(keys, wr.columns)
	for i := 0; i < len(entries) && err == nil; i++ {
		if stored[i] != nil {
			err = wr.refresh(entries[i], stored[i])
		}
	}
	return err
}

func (wr *writing) refresh(e *entry, stored *store.Translated) error {
	target, _ := e.Struct()
	all, err := wr.translationsIn(wr.w.DB.Statement.Context, stored)
	if err != nil {
		return err
	}
	wr.w.Tx.Replace(wr.allField.ReflectValueOf(wr.w.DB.Statement.Context, target), reflect.ValueOf(all))
	for i, f := range wr.columns {
		if err == nil && wr.w.Table.Owns(f) {
			err = wr.w.Tx.Store(target, f, wr.shown(&entry{own: stored.Own, stored: stored.Locales}, wr.lensOf(e.locale), i))
		}
	}
	return err
}

// leavesAllBehind reports whether the write is of a struct with an all field that it does not store.
func (wr *writing) leavesAllBehind() bool {
	return wr.allField != nil && !wr.storesAll && wr.w.Kind != change.Delete && wr.w.Asked.Alters() &&
		slices.ContainsFunc(wr.w.Asked.Structs(), func(row reflect.Value) bool {
			return len(wr.allOf(wr.w.DB.Statement.Context, row)) > 0
		})
}

// pruneAll has what the write outdates taken out of those fields: what it assigns in
// its locale and, where it sets a slug, that slug in all.
func (wr *writing) pruneAll() {
	w, ctx := wr.w, wr.w.DB.Statement.Context
	slugs := slices.DeleteFunc(slices.Clone(wr.columns), func(f *schema.Field) bool {
		return !w.Table.Owns(f) || !w.Rows.Edited(f)
	})
	assigned := slices.DeleteFunc(slices.Clone(wr.columns), func(f *schema.Field) bool { return !w.Asked.Assigns(f) })
	if len(slugs)+len(assigned) == 0 {
		return
	}
	w.After.Do(func() error {
		for _, row := range w.Asked.Structs() {
			all := maps.Clone(wr.allOf(ctx, row))
			label, _ := wr.labelOf(ctx, row) // The write has reported a malformed one.
			for name, values := range all {
				locale, _ := wr.locales.parse(name)
				all[name] = maps.Clone(values)
				maps.DeleteFunc(all[name], func(name string, _ any) bool {
					f, err := wr.fieldNamed(name)
					return err == nil && (slices.Contains(slugs, f.Field) || slices.Contains(assigned, f.Field) && (locale == wr.choice.locale || locale == label))
				})
			}
			w.Tx.Replace(wr.allField.ReflectValueOf(ctx, row), reflect.ValueOf(all))
		}
		return nil
	})
}
