package sluggable

import (
	"slices"
	"strconv"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

func hasLocksBefore(s *slugInWrite) bool {
	return s.parent != nil ||
		s.w.Asked.Alters() && len(s.w.Tx.LockedForeignKeys(s.w.Table, slices.Concat(s.scope, s.relationKeys()))) > 0
}

// addLocksBefore asks for the parents of the rows whose slug may change, so that
// none is renamed between the read of its slug and the commit of its child.
func addLocksBefore(s *slugInWrite, locks *lock.Set) error {
	rows := s.rowsWhere(s.mayTouch)
	columns := slices.Concat(s.place(), s.relationKeys())
	s.w.Tx.ShareParents(locks, s.w.Table, columns, func() []change.Tuple { return change.OldsAndNews(rows, columns) })
	if s.parent == nil {
		return nil
	}
	parents := change.OldsAndNews(rows, s.parent.holding)
	s.lockChildren(locks, parents)
	if s.inTree() {
		// A rename goes down the tree while a move looks up it, so no order of finer
		// locks would serve both. A write that changes no slug may go on to save children.
		for _, in := range change.OldsAndNews(s.w.Rows.Active(), s.scope) {
			locks.Add(lock.Tree, &slugSubject{s.slugField, "the tree of", ""}, s.DBName, looseID(in), "tree")
		}
		return nil
	}
	table, err := s.w.Tx.Models.Related(s.w.Table, s.parent.model)
	locks.AddParents(lock.Parents{Table: table.Table, Columns: s.parent.referred, Keys: parents})
	return err
}

// LockChildren implements pipeline.ChildLocker.
func (r *rules) LockChildren(locks *lock.Set, columns []*schema.Field, values []change.Tuple) {
	for _, f := range r.slugs {
		if f.parent != nil && slices.Equal(f.parent.holding, columns) {
			f.lockChildren(locks, values)
		}
	}
}

// lockChildren lets a parent's rename and the writer of a child notice each
// other, also where their snapshots hide the other's work.
func (f *slugField) lockChildren(locks *lock.Set, parents []change.Tuple) {
	for _, key := range parents {
		if key.PointsAtRow() {
			locks.Add(lock.Children, nil, f.parent.holding[0].DBName, looseID(key), "children")
		}
	}
}

// hasLocksAfter is false in a tree, whose lock covers all its slugs.
func hasLocksAfter(s *slugInWrite) bool { return s.unique && !s.inTree() }

// slugLocks names the locks on one field's slugs.
type slugLocks struct {
	*slugInWrite
	texts *sourceTexts
	locks *lock.Set
}

// addLocksAfter asks for the slugs that the rows may get, and for those that they
// give up: a read that must lock would else wait for this write's index entries.
func addLocksAfter(d *decisions, locks *lock.Set) error {
	if !hasLocksAfter(d.slug) {
		return nil
	}
	building := d.mayBuild()
	paths, err := readPaths(d.texts, d.parentSlugs, nil, building)
	if err != nil {
		return err
	}
	l := slugLocks{slugInWrite: d.slug, texts: d.texts, locks: locks}
	for _, in := range building {
		l.lockFamily(locks, in.row.News(l.scope), paths.stemOf(in))
		if in.row.Exists() {
			l.lockGivenUp(in.row, in.row.Old(l.Field).Text())
		}
	}
	return l.addLocksOfOtherLocales()
}

func (l slugLocks) lockGivenUp(row *change.Row, slug string) {
	if slug != "" {
		l.lockFamily(l.locks, row.Olds(l.scope), l.split(slug))
	}
	if l.translated() {
		l.locks.AddRows(row.Key())
	}
}

// lockFamily asks for one lock for any two stems that could reach the same slug.
func (f *slugField) lockFamily(locks *lock.Set, in scope, s stem) {
	var subject lock.Subject
	if locks.WantsSubjects() {
		subject = &slugSubject{f, "the slug", s.dir + s.body}
	}
	if s.dir != "" {
		locks.Add(lock.Value, subject, f.DBName, looseID(in), "under", fold(s.dir))
	} else {
		locks.Add(lock.Value, subject, f.DBName, looseID(in), "like", s.family(s.body))
	}
}

// addLocksOfOtherLocales asks for the slugs that the write goes on to revise in
// the rows' other locales.
func (l slugLocks) addLocksOfOtherLocales() error {
	rows := l.rowsWhere(l.outdatesOtherLocales)
	if len(rows) == 0 {
		return nil
	}
	keys := change.Keys(rows)
	l.locks.AddRows(keys...)
	texts, err := l.readAllLocales(keys)
	if err != nil {
		return err
	}
	var revised []rowSources
	for _, row := range rows {
		for _, text := range texts[row.Key().ID()] {
			revised = append(revised, rowSources{row, l.newSourceIn(text)})
		}
	}
	if err := l.texts.readTargets(revised); err != nil {
		return err
	}
	for _, row := range rows {
		for _, text := range texts[row.Key().ID()] {
			l.lockGivenUp(row, text.slug)
			if _, hasParent := l.parentKey(row); hasParent || text.slug == "" {
				continue // A parent's children take turns already.
			}
			rebuilt := l.texts.bodyIn(l.languageOf(text.locale), row, l.newSourceIn(text))
			l.lockFamily(l.locks, row.News(l.scope), stem{&l.texts.format, "", rebuilt})
			l.lockFamily(l.locks, row.News(l.scope), stem{&l.texts.format, "", l.split(text.slug).body})
		}
	}
	return nil
}

// newSourceIn reads the sources that a row has in another locale after the write.
func (l slugLocks) newSourceIn(text localeText) sourceReader {
	return func(row *change.Row, source *schema.Field) change.Value {
		if l.translations.has(source) {
			return text.sources[slices.Index(l.sources, source)]
		}
		return row.New(source)
	}
}

// localeText is a row's own slug in one locale, and the sources that it has
// there or else in the default locale.
type localeText struct {
	locale, slug string
	sources      change.Tuple
}

// readAllLocales returns the texts by the IDs of the keys, the default locale first.
func (l slugLocks) readAllLocales(keys []change.Tuple) (map[string][]localeText, error) {
	table, n := l.w.Table, len(l.w.Table.Key())
	fields := slices.Concat(table.Key(), []*schema.Field{l.Field}, l.sources)
	query := store.Query{Table: table, Fields: fields, Reading: store.Latest}
	defaults, err := l.w.Tx.SelectIn(query, table.Key(), keys)
	if err != nil {
		return nil, err
	}
	texts := make(map[string][]localeText, len(keys))
	for _, row := range defaults {
		texts[row[:n].ID()] = []localeText{{slug: row[n].Text(), sources: row[n+1:]}}
	}
	t := l.translations
	translated := slices.DeleteFunc(slices.Clone(l.sources), func(source *schema.Field) bool { return !t.has(source) })
	columns := append([]string{t.Locale, l.DBName}, meta.ColumnNames(translated)...)
	stored, err := t.in(l.w.Tx).Read(keys, columns, append([]*schema.Field{l.Field, l.Field}, translated...), change.All())
	for _, entry := range stored {
		all := texts[entry.Owner.ID()]
		if len(all) == 0 {
			continue
		}
		text := localeText{entry.Values[0].Text(), entry.Values[1].Text(), slices.Clone(all[0].sources)}
		for i, value := range entry.Values[2:] {
			if !value.IsNull() {
				text.sources[slices.Index(l.sources, translated[i])] = value
			}
		}
		texts[entry.Owner.ID()] = append(all, text)
	}
	return texts, err
}

// slugSubject is a lock's slug or tree.
type slugSubject struct {
	field      *slugField
	kind, slug string
}

// Describe implements lock.Subject.
func (s *slugSubject) Describe() (name, wayOut string) {
	name = s.kind + " " + s.field.Schema.Name + "." + s.field.Name
	if s.slug != "" {
		name += " " + strconv.Quote(head(s.slug, s.field.limit))
	}
	return name, "write the same slugs in the same order or in one call"
}
