package sluggable

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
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
type history struct{ sideTable }

func historyOf(table registry.Table) history {
	h := history{sideTable{of: table, maker: behaviorName}}
	h.name = meta.Beside(table.Name, meta.Identifier(meta.BareName(table.Name), "slug_history"))
	for _, key := range table.Key() {
		h.owner = append(h.owner, meta.Identifier("owner", key.DBName))
	}
	return h
}

func hasHistory(f *slugField) bool { return f.history }

func keepsHistory(table registry.Table) bool { return slices.ContainsFunc(slugsOf(table), hasHistory) }

func (h history) ofField(f *slugField) clause.Expression {
	return clause.Eq{Column: h.column(entryField), Value: f.DBName}
}

func (h history) exec(tx *store.Tx, statement string, vars ...any) error {
	_, err := tx.Exec(h.of, clause.Expr{SQL: statement, Vars: append([]any{h}, vars...)})
	return h.explain(err)
}

// past is the old slugs of some rows, with the ids of their entries.
type past map[oldSlug][]any

type oldSlug struct{ owner, text string }

func (p past) entries(row *change.Row, text string) []any { return p[oldSlug{row.Key().ID(), text}] }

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
	rows, err := h.read(s.w.Tx, change.Distinct(keys), []string{entrySlug, entryID},
		[]*schema.Field{s.Field, nil}, h.ofField(s.slugField))
	p := make(past, len(rows))
	for _, row := range rows {
		old := oldSlug{row.key.ID(), row.values[0].Text()}
		p[old] = append(p[old], row.values[1])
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
	var obsolete []any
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
	s.w.After.Do(func() error { return historyOf(s.w.Table).replace(s.w.Tx, obsolete, entries) })
}

// replace deletes some entries and adds others.
func (h history) replace(tx *store.Tx, ids []any, entries []change.Tuple) error {
	for _, chunk := range change.KeyChunks(tx.Dialect, ids, 1, 1) {
		if _, err := tx.Exec(h.of, tx.Dialect.Lookups().DeleteByID(h.name, entryID, entryField, chunk)); err != nil {
			return err
		}
	}
	var columns []clause.Column
	for _, name := range append(slices.Clone(h.owner), entryField, entrySlug) {
		columns = append(columns, clause.Column{Name: name})
	}
	for _, chunk := range change.Chunks(tx.Dialect, entries, len(columns)) {
		if err := h.exec(tx, "INSERT INTO ? ?", sqltext.Func(clause.Values{Columns: columns, Values: change.Cells(chunk)}.Build)); err != nil {
			return err
		}
	}
	return nil
}

// planDelete has a hard delete take the rows' history along.
func (r *rules) planDelete(w *pipeline.Write) *pipeline.Step {
	if !w.Asked.Removes() || !keepsHistory(w.Table) {
		return nil
	}
	w.Plan.Need()
	w.Plan.NeedSideTables()
	return &pipeline.Step{Apply: func() error {
		w.After.Do(func() error { return historyOf(w.Table).forget(w.Tx, change.Keys(w.Rows.Active())) })
		return nil
	}}
}

// forget deletes all entries of the rows with the keys. On MySQL it reads their ids and
// deletes by those. A delete by owner could lock gaps, or scan and wait for other owners.
func (h history) forget(tx *store.Tx, keys []change.Tuple) error {
	if !tx.Dialect.Locks().ScansWait() {
		for _, chunk := range change.Chunks(tx.Dialect, keys, len(h.owner)) {
			if err := h.exec(tx, "DELETE FROM ? WHERE ?", h.ownedBy(chunk)); err != nil {
				return err
			}
		}
		return nil
	}
	entries, err := h.read(tx, keys, []string{entryID}, []*schema.Field{nil}, change.All())
	if err != nil {
		return err
	}
	ids := make([]any, len(entries))
	for i, entry := range entries {
		ids[i] = entry.values[0]
	}
	return h.replace(tx, ids, nil)
}

func carryHistoryToNewKeys(w *pipeline.Write) {
	key := w.Table.Key()
	h := historyOf(w.Table)
	for _, row := range w.Rows.Active() {
		if !row.Exists() || !row.Changed(key...) {
			continue
		}
		set := make(clause.Set, len(key))
		for i, value := range row.News(key) {
			set[i] = clause.Assignment{Column: clause.Column{Name: h.owner[i]}, Value: value}
		}
		w.After.Do(func() error {
			return h.exec(w.Tx, "UPDATE ? SET ? WHERE ?", sqltext.Func(set.Build), h.ownedBy([]change.Tuple{row.Key()}))
		})
	}
}
