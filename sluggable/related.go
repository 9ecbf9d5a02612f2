package sluggable

import (
	"slices"
	"strconv"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// followUp is the work on slugs that the write's own statement does not reach: slugs
// that need what the statement generates, slugs in other locales, and slugs of descendants.
type followUp struct {
	*slugInWrite
	own slugIn
	// renamed rows get another slug, and outdated rows need one in their other locales.
	renamed, outdated []*change.Row
	// early rows got a slug before a source was filled. The default slug of a misplaced
	// row starts with the parent's slug in another locale.
	early, misplaced []*change.Row
	// cleared rows show another locale's slug from now on.
	cleared []*change.Row
}

// updateRelatedAfterwards leaves the follow-up, if there is any, for after the statement.
func updateRelatedAfterwards(d *decisions, renamed []*change.Row) error {
	s := d.slug
	if s.internal != nil {
		s.internal.renamed[s.slugField] = append(s.internal.renamed[s.slugField], change.Keys(renamed)...)
		return nil
	}
	f := followUp{
		slugInWrite: s,
		own:         slugIn{s.slugField, s.w.Table},
		renamed:     renamed,
		outdated:    s.rowsWhere(s.outdatesOtherLocales),
		early:       s.rowsWhere(d.builtTooEarly),
		misplaced:   s.rowsWhere(s.copiesPathOfLocale),
		cleared: s.rowsWhere(func(row *change.Row) bool {
			return row.Exists() && s.inOwnLocale(row) && row.New(s.Field).IsNull()
		}),
	}
	isParent, err := f.mayHaveChildren()
	if err != nil || !isParent && len(f.outdated)+len(f.early)+len(f.misplaced)+len(f.cleared) == 0 {
		return err
	}
	s.w.After.DoLast(f.run)
	return nil
}

func (f followUp) run() error {
	revised, err := f.complete()
	if err != nil {
		return err
	}
	unstamped := updater{tx: f.w.Tx, keepsStamps: true}
	if _, err := unstamped.updateKeys(completePath, f.own, "", f.newKeys(f.misplaced)); err != nil {
		return err
	}
	byTask := func(row *change.Row) string { return strconv.FormatBool(f.rebuildsOtherLocales(row)) }
	for _, alike := range groupBy(f.outdated, byTask) {
		task := relocate
		if f.rebuildsOtherLocales(alike[0]) {
			task = rebuild
		}
		keys, err := f.reviseOtherLocales(task, alike)
		if err != nil {
			return err
		}
		revised = append(revised, keys...)
	}
	parents := change.Distinct(slices.Concat(f.newKeys(f.renamed), revised))
	descendants, err := updater{tx: f.w.Tx, keepsStamps: f.w.Asked.IsUpdateColumn()}.descend(f.own, parents)
	if err != nil {
		return err
	}
	return f.refreshStructs(slices.Concat(revised, descendants, f.newKeys(f.cleared)))
}

// mayHaveChildren reports whether any renamed or outdated row can be a parent.
func (f followUp) mayHaveChildren() (bool, error) {
	if len(f.renamed)+len(f.outdated) == 0 {
		return false, nil
	}
	dependents, err := f.own.dependents(f.w.Tx)
	isParent := f.inTree() || len(dependents) > 0
	if err == nil && isParent {
		err = f.own.requireAllChildren(f.w.Tx)
	}
	return isParent, err
}

func (f followUp) newKeys(rows []*change.Row) []change.Tuple {
	keys := make([]change.Tuple, len(rows))
	for i, row := range rows {
		keys[i] = row.News(f.w.Table.Key())
	}
	return keys
}

// complete builds the slugs of the early rows again, now that the rows are stored.
func (f followUp) complete() ([]change.Tuple, error) {
	var created, changed []*change.Row
	filled := slices.DeleteFunc(slices.Clone(f.sources), func(source *schema.Field) bool {
		return !f.w.Table.Owns(source)
	})
	generated := slices.DeleteFunc(slices.Clone(f.sources), func(source *schema.Field) bool {
		return !meta.IsReadOnly(source)
	})
	now, err := f.readNow(change.Existing(f.early), generated)
	if err != nil {
		return nil, err
	}
	for _, row := range f.early {
		switch key := row.News(f.w.Table.Key()); {
		case len(key) == 0 || !key.Complete():
		case !row.Exists():
			created = append(created, row)
		case row.Changed(filled...), len(generated) > 0 && now[key.ID()] != row.Olds(generated).ID():
			changed = append(changed, row)
		}
	}
	first, err := f.revise(complete, created)
	if err != nil {
		return nil, err
	}
	rebuilt, err := f.revise(rebuild, changed)
	return append(first, rebuilt...), err
}

// readNow returns the ID of what the rows hold in the fields after the write, by that of their key.
func (f followUp) readNow(rows []*change.Row, fields []*schema.Field) (map[string]string, error) {
	if len(fields) == 0 {
		return nil, nil
	}
	key := f.w.Table.Key()
	query := store.Query{Table: f.w.Table, Fields: slices.Concat(key, fields), Reading: store.Latest}
	stored, err := f.w.Tx.SelectIn(query, key, f.newKeys(rows))
	now := make(map[string]string, len(stored))
	for _, row := range stored {
		now[row[:len(key)].ID()] = row[len(key):].ID()
	}
	return now, err
}

// refreshStructs gives the caller's structs the slugs that internal updates changed.
func (f followUp) refreshStructs(renamed []change.Tuple) error {
	changed := make(map[string]bool, len(renamed))
	for _, key := range renamed {
		changed[key.ID()] = true
	}
	key := f.w.Table.Key()
	byLocale := map[string][]*change.Row{}
	for _, row := range f.w.Rows.All() {
		if _, ok := row.Struct(); ok && changed[row.News(key).ID()] {
			byLocale[f.slugLocale(row)] = append(byLocale[f.slugLocale(row)], row)
		}
	}
	for locale, rows := range byLocale {
		keys := f.newKeys(rows)
		shown, err := shownSlugs(f.w.Tx, f.w.Table, f.Field, key, keys, []string{locale}, store.ForUpdate)
		if err != nil {
			return err
		}
		for _, row := range rows {
			target, _ := row.Struct()
			if err := f.w.Tx.Store(target, f.Field, shown[slugOf{row.News(key).ID(), locale}]); err != nil {
				return err
			}
		}
	}
	return nil
}
