package sluggable

import (
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// spreadAfterwards leaves the work on slugs that the write's own statement does
// not reach: those that need what it generates, those in other locales, and
// those of descendants.
func (s *slugging) spreadAfterwards(renamed []*change.Row, intents []*intent) error {
	if s.errand != nil {
		s.errand.renamed[s.slugField] = append(s.errand.renamed[s.slugField], change.Keys(renamed)...)
		return nil
	}
	own := slugIn{s.slugField, s.w.Table}
	outdated := slices.DeleteFunc(slices.Clone(s.w.Active()), func(row *change.Row) bool { return !s.outdatesOtherLocales(row) })
	early := s.builtTooEarly(intents)
	isParent := false
	if len(renamed)+len(outdated) > 0 {
		dependents, err := own.dependents(s.w.Tx)
		if err != nil {
			return err
		}
		isParent = s.inTree() || len(dependents) > 0
	}
	if isParent && s.w.Frozen() {
		return s.errorf("a transaction at REPEATABLE READ cannot see all children of a row that it renames (use READ COMMITTED or SERIALIZABLE): %w", ErrUnsupported)
	}
	if !isParent && len(outdated)+len(early) == 0 {
		return nil
	}
	s.w.After(func() error {
		completed, err := s.complete(early)
		if err != nil {
			return err
		}
		revised, err := s.reviseOtherLocales(outdated)
		if err != nil {
			return err
		}
		revised = append(revised, completed...)
		descendants, err := dispatch{s.w.Tx, s.w.Quiet}.descend(own, distinct(slices.Concat(s.newKeys(renamed), revised)))
		if err != nil {
			return err
		}
		return s.refreshStructs(append(revised, descendants...))
	})
	return nil
}

func (s *slugging) newKeys(rows []*change.Row) []change.Tuple {
	keys := make([]change.Tuple, len(rows))
	for i, row := range rows {
		keys[i] = row.News(s.w.Table.Key())
	}
	return keys
}

// builtTooEarly returns the new rows with a source that the database or
// another behavior has yet to fill, such as a generated key.
func (s *slugging) builtTooEarly(intents []*intent) []*intent {
	var early []*intent
	for _, in := range intents {
		pending := func(source *schema.Field) bool {
			return (source.HasDefaultValue && source.DefaultValueInterface == nil || s.w.Table.Owns(source)) && s.newSource(in.row, source).IsZero()
		}
		if !in.row.Exists() && in.manual == "" && slices.ContainsFunc(s.sources, pending) {
			early = append(early, in)
		}
	}
	return early
}

// complete builds those slugs again, now that their rows are stored.
func (s *slugging) complete(early []*intent) ([]change.Tuple, error) {
	var keys []change.Tuple
	for _, in := range early {
		if key := in.row.Key(); len(key) > 0 && key.Complete() {
			keys = append(keys, key)
		}
	}
	d, own := dispatch{s.w.Tx, true}, slugIn{s.slugField, s.w.Table}
	inDefault, err := d.sendTo(complete, own, "", keys)
	if err != nil {
		return nil, err
	}
	inOthers, err := d.sendToTranslations(complete, own, keys, "")
	return append(inDefault, inOthers...), err
}

// reviseOtherLocales returns the keys of the rows whose slug changed in any.
func (s *slugging) reviseOtherLocales(rows []*change.Row) ([]change.Tuple, error) {
	type batch struct {
		task   task
		locale string
	}
	var order []batch
	batches := map[batch][]*change.Row{}
	for _, row := range rows {
		b := batch{relocate, row.Locale}
		if s.rebuildsOtherLocales(row) {
			b.task = rebuild
		}
		if batches[b] == nil {
			order = append(order, b)
		}
		batches[b] = append(batches[b], row)
	}
	d, own := dispatch{s.w.Tx, true}, slugIn{s.slugField, s.w.Table}
	var all []change.Tuple
	for _, b := range order {
		keys := s.newKeys(batches[b])
		if b.locale != "" {
			renamed, err := d.sendTo(b.task, own, "", keys)
			if err != nil {
				return nil, err
			}
			all = append(all, renamed...)
		}
		renamed, err := d.sendToTranslations(b.task, own, keys, b.locale)
		if err != nil {
			return nil, err
		}
		all = append(all, renamed...)
	}
	return all, nil
}

// refreshStructs gives the caller's structs the slugs that errands changed.
func (s *slugging) refreshStructs(renamed []change.Tuple) error {
	changed := make(map[string]bool, len(renamed))
	for _, key := range renamed {
		changed[key.ID()] = true
	}
	key := s.w.Table.Key()
	byLocale := map[string][]*change.Row{}
	for _, row := range s.w.Rows {
		if _, ok := row.Struct(); ok && changed[row.News(key).ID()] {
			byLocale[s.slugLocale(row)] = append(byLocale[s.slugLocale(row)], row)
		}
	}
	for locale, rows := range byLocale {
		shown, err := shownSlugs(s.w.Tx, s.w.Table, s.Field, key, s.newKeys(rows), locale, pipeline.ForUpdate)
		if err != nil {
			return err
		}
		for _, row := range rows {
			target, _ := row.Struct()
			if err := s.w.Store(target, s.Field, shown[row.News(key).ID()]); err != nil {
				return err
			}
		}
	}
	return nil
}
