package sluggable

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// The history table's columns, beside those of the owner's key. It has none for
// scope or locale: an old slug is in the scope that its row is in now, and
// belongs to that row in all locales.
const (
	entryID    = "id"
	entryField = "field"
	entrySlug  = "slug"
)

// history is the table of a model's old slugs. It has no foreign key, because
// AutoMigrate on SQLite rebuilds a table by dropping it, which would cascade.
// An entry counts only while its row exists.
type history struct {
	meta.SideTable
	of registry.Table
}

var entrySerial = store.Serial{ID: entryID, Other: entryField}

func historyOf(table registry.Table) history {
	name := meta.Beside(table.Name, meta.Identifier(meta.BareName(table.Name), "slug_history"))
	h := history{meta.SideTable{Name: name, Of: table.Name, Key: table.Schema.PrimaryFieldDBNames, Maker: behaviorName}, table}
	for _, key := range h.Key {
		h.Owner = append(h.Owner, meta.Identifier("owner", key))
	}
	return h
}

func (h history) in(tx *store.Tx) store.Side { return tx.Side(h.of, h.SideTable) }

func hasHistory(f *slugField) bool { return f.history }

func keepsHistory(table registry.Table) bool { return slices.ContainsFunc(slugsOf(table), hasHistory) }

func (h history) ofField(f *slugField) clause.Expression {
	return clause.Eq{Column: h.Column(entryField), Value: f.DBName}
}

// past is the old slugs of some rows, with the ids of their entries.
type past map[oldSlug][]change.Value

type oldSlug struct{ owner, text string }

func (p past) entries(row *change.Row, text string) []change.Value {
	return p[oldSlug{row.Key().ID(), text}]
}

// readHistory reads the past of the stored rows whose slug may change.
func readHistory(s *slugInWrite, decisions []*decision) (past, error) {
	if !s.history {
		return nil, nil
	}
	var keys []change.Tuple
	for _, in := range decisions {
		if in.row.Exists() && (in.action == build || in.action == put && !in.value.Equal(in.row.Old(s.Field))) {
			keys = append(keys, in.row.Key())
		}
	}
	if len(keys) == 0 {
		return nil, nil
	}
	h := historyOf(s.w.Table)
	rows, err := h.in(s.w.Tx).Read(change.Distinct(keys), []string{entrySlug, entryID},
		[]*schema.Field{s.Field, nil}, h.ofField(s.slugField))
	p := make(past, len(rows))
	for _, row := range rows {
		old := oldSlug{row.Owner.ID(), row.Values[0].Text()}
		p[old] = append(p[old], row.Values[1])
	}
	return p, err
}

// dropStaleManualSlugs finds the slugs that looked manual, and were only carried along
// by a struct that was loaded before a rename.
func (p past) dropStaleManualSlugs(f *slugField, decisions []*decision) {
	for i, in := range decisions {
		if given, _ := in.row.Given(f.Field); in.ifStale != nil && len(p.entries(in.row, given.Text())) > 0 {
			decisions[i] = in.ifStale
		}
	}
}

// recordAfterwards adds the slugs that the rows give up to their history, and
// takes out those that they take back.
func (p past) recordAfterwards(s *slugInWrite, renamed []*change.Row) {
	if !s.history || len(renamed) == 0 || s.internal != nil && !s.internal.task.addsHistory() {
		return
	}
	var obsolete []change.Value
	var entries []change.Tuple
	recorded := map[oldSlug]bool{} // A row may give up one slug in several locales.
	for _, row := range renamed {
		obsolete = append(obsolete, p.entries(row, row.New(s.Field).Text())...)
		// A slug that only showed by fallback is still its own locale's.
		old := row.Old(s.Field)
		if id := (oldSlug{row.Key().ID(), old.Text()}); s.hasOwnSlug(row) && !recorded[id] {
			recorded[id] = true
			obsolete = append(obsolete, p.entries(row, old.Text())...)
			entries = append(entries, append(row.News(s.w.Table.Key()), change.Text(s.DBName), old))
		}
	}
	s.w.After.Do(func() error { return historyOf(s.w.Table).replace(s.w.Tx, s.Field, obsolete, entries) })
}

// replace deletes some entries and adds others.
func (h history) replace(tx *store.Tx, slug *schema.Field, ids []change.Value, entries []change.Tuple) error {
	if err := h.in(tx).Delete(entrySerial, ids); err != nil {
		return err
	}
	return h.in(tx).Insert([]string{entryField, entrySlug}, []*schema.Field{meta.TextColumn(entryField), slug}, entries)
}

// planDelete has a hard delete take the rows' history along.
func (r *rules) planDelete(w *pipeline.Write) *pipeline.Step {
	if !w.Asked.Removes() || !keepsHistory(w.Table) {
		return nil
	}
	w.Plan.Need()
	w.Plan.NeedSideTables()
	return &pipeline.Step{Apply: func() error {
		w.After.Do(func() error {
			return historyOf(w.Table).in(w.Tx).DeleteOwned(entrySerial, change.Keys(w.Rows.Active()))
		})
		return nil
	}}
}

func carryHistoryToNewKeys(w *pipeline.Write) {
	key := w.Table.Key()
	h := historyOf(w.Table)
	for _, row := range w.Rows.Active() {
		if !row.Exists() || !row.Changed(key...) {
			continue
		}
		w.After.Do(func() error { return h.in(w.Tx).ChangeOwner(row.Key(), row.News(key)) })
	}
}
