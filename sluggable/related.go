package sluggable

import (
	"slices"
	"strconv"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// updateRelatedAfterwards leaves the work on slugs that the write's own statement does
// not reach: those that need what it generates, those in other locales, and
// those of descendants.
func (s *slugging) updateRelatedAfterwards(renamed []*change.Row) error {
	if s.internal != nil {
		s.internal.renamed[s.slugField] = append(s.internal.renamed[s.slugField], change.Keys(renamed)...)
		return nil
	}
	own := slugIn{s.slugField, s.w.Table}
	outdated := s.rowsWhere(s.outdatesOtherLocales)
	early := s.rowsWhere(s.builtTooEarly)
	misplaced := s.rowsWhere(s.copiesPathOfLocale)
	// What these rows show from now on is another locale's slug.
	cleared := s.rowsWhere(func(row *change.Row) bool { return row.Exists() && s.inOwnLocale(row) && row.New(s.Field).IsNull() })
	isParent, err := s.mayHaveChildren(own, len(renamed)+len(outdated))
	if err != nil || !isParent && len(outdated)+len(early)+len(misplaced)+len(cleared) == 0 {
		return err
	}
	s.w.After.DoLast(func() error {
		completed, err := s.complete(own, early)
		if err != nil {
			return err
		}
		if _, err := (updater{tx: s.w.Tx, keepsStamps: true}).updateKeys(completePath, own, "", s.newKeys(misplaced)); err != nil {
			return err
		}
		revised := completed
		for _, alike := range groupBy(outdated, func(row *change.Row) string { return strconv.FormatBool(s.rebuildsOtherLocales(row)) }) {
			task := relocate
			if s.rebuildsOtherLocales(alike[0]) {
				task = rebuild
			}
			keys, err := s.reviseOtherLocales(task, own, alike)
			if err != nil {
				return err
			}
			revised = append(revised, keys...)
		}
		descendants, err := updater{tx: s.w.Tx, keepsStamps: s.w.Asked.IsUpdateColumn()}.descend(own, change.Distinct(slices.Concat(s.newKeys(renamed), revised)))
		if err != nil {
			return err
		}
		return s.refreshStructs(slices.Concat(revised, descendants, s.newKeys(cleared)))
	})
	return nil
}

func (s *slugging) rowsWhere(holds func(*change.Row) bool) []*change.Row {
	var rows []*change.Row
	for _, row := range s.rows() {
		if holds(row) {
			rows = append(rows, row)
		}
	}
	return rows
}

// mayHaveChildren reports whether any of so many renamed rows can be a parent.
func (s *slugging) mayHaveChildren(own slugIn, renamed int) (bool, error) {
	if renamed == 0 {
		return false, nil
	}
	dependents, err := own.dependents(s.w.Tx)
	isParent := s.inTree() || len(dependents) > 0
	if err == nil && isParent && s.w.Tx.Locks.SnapshotIsUnchecked() {
		err = s.errUnseenChildren()
	}
	return isParent, err
}

func (f *slugField) errUnseenChildren() error {
	return f.errorf("a transaction above READ COMMITTED cannot see all children of a row that it renames (call sluggable.Migrate first): %w", ErrUnsupported)
}

func (s *slugging) newKeys(rows []*change.Row) []change.Tuple {
	keys := make([]change.Tuple, len(rows))
	for i, row := range rows {
		keys[i] = row.News(s.w.Table.Key())
	}
	return keys
}

// awaitsSources reports whether a source of stored rows may yet be changed: by a
// later behavior, as a stamp is, or by the database, as a generated column is.
func (s *slugging) awaitsSources() bool {
	return s.internal == nil && s.updatable && !s.w.Asked.IsUpdateColumn() && !s.w.Asked.Omits(s.Field) && slices.ContainsFunc(s.sources, s.isFilledLater)
}

func (s *slugging) isFilledLater(source *schema.Field) bool {
	return s.w.Table.Owns(source) || meta.IsReadOnly(source)
}

// builtTooEarly reports whether the database or another behavior may yet fill
// one of the row's sources, such as a generated key.
func (s *slugging) builtTooEarly(row *change.Row) bool {
	if in := s.decisions[row]; in != nil && in.manual != "" || s.needsNoSlug(row) && !row.HasTranslation(s.Field) {
		return false
	}
	if row.Exists() {
		given, origin := row.Given(s.Field)
		return s.awaitsSources() && (origin != change.Named || given.IsZero())
	}
	return s.awaitsTarget(row) || slices.ContainsFunc(s.sources, func(source *schema.Field) bool {
		generated := source.HasDefaultValue && source.DefaultValueInterface == nil
		return (generated || s.isFilledLater(source)) && s.newSource(row, source).IsZero()
	})
}

// complete builds those slugs again, now that their rows are stored.
func (s *slugging) complete(own slugIn, early []*change.Row) ([]change.Tuple, error) {
	var created, changed []*change.Row
	filled := slices.DeleteFunc(slices.Clone(s.sources), func(source *schema.Field) bool { return !s.w.Table.Owns(source) })
	generated := slices.DeleteFunc(slices.Clone(s.sources), func(source *schema.Field) bool { return !meta.IsReadOnly(source) })
	now, err := s.readNow(change.Existing(early), generated)
	if err != nil {
		return nil, err
	}
	for _, row := range early {
		switch key := row.News(s.w.Table.Key()); {
		case len(key) == 0 || !key.Complete():
		case !row.Exists():
			created = append(created, row)
		case row.Changed(filled...), len(generated) > 0 && now[key.ID()] != row.Olds(generated).ID():
			changed = append(changed, row)
		}
	}
	first, err := s.revise(complete, own, created)
	if err != nil {
		return nil, err
	}
	rebuilt, err := s.revise(rebuild, own, changed)
	return append(first, rebuilt...), err
}

// readNow returns the ID of what the rows hold in the fields after the write, by that of their key.
func (s *slugging) readNow(rows []*change.Row, fields []*schema.Field) (map[string]string, error) {
	if len(fields) == 0 {
		return nil, nil
	}
	key := s.w.Table.Key()
	stored, err := s.w.Tx.SelectIn(store.Query{Table: s.w.Table, Fields: slices.Concat(key, fields), Reading: store.Latest}, key, s.newKeys(rows))
	now := make(map[string]string, len(stored))
	for _, row := range stored {
		now[row[:len(key)].ID()] = row[len(key):].ID()
	}
	return now, err
}

// refreshStructs gives the caller's structs the slugs that internal updates changed.
func (s *slugging) refreshStructs(renamed []change.Tuple) error {
	changed := make(map[string]bool, len(renamed))
	for _, key := range renamed {
		changed[key.ID()] = true
	}
	key := s.w.Table.Key()
	byLocale := map[string][]*change.Row{}
	for _, row := range s.w.Rows.All() {
		if _, ok := row.Struct(); ok && changed[row.News(key).ID()] {
			byLocale[s.slugLocale(row)] = append(byLocale[s.slugLocale(row)], row)
		}
	}
	for locale, rows := range byLocale {
		shown, err := shownSlugs(s.w.Tx, s.w.Table, s.Field, key, s.newKeys(rows), []string{locale}, store.ForUpdate)
		if err != nil {
			return err
		}
		for _, row := range rows {
			target, _ := row.Struct()
			if err := s.w.Tx.Store(target, s.Field, shown[slugOf{row.News(key).ID(), locale}]); err != nil {
				return err
			}
		}
	}
	return nil
}
