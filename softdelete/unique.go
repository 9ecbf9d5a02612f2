package softdelete

import (
	"cmp"
	"slices"
	"strings"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

func (r *rules) Uniques() []meta.Unique { return r.uniques }

// indexName is made of the columns, so that a key which gains one gets a new index.
func indexName(table string, fields []*schema.Field) string {
	words := []string{"uni", meta.BareName(table)}
	for _, field := range fields {
		words = append(words, field.DBName)
	}
	return meta.Identifier(append(words, "live")...)
}

func namesOf(key meta.Unique) string {
	names := make([]string, len(key.Fields))
	for i, field := range key.Fields {
		names[i] = field.Name
	}
	return strings.Join(names, ", ")
}

// planUniques asks for the rows of a restore that may break a unique key.
func (w write) planUniques() {
	if w.hasPartialKeys() {
		w.Plan.Need()
	}
}

func (w write) hasPartialKeys() bool {
	return len(w.Table.Key()) > 0 &&
		slices.ContainsFunc(w.Table.Uniques, func(key meta.Unique) bool { return key.Where != "" })
}

// unindexed lists the unique fields that the index cannot guard alone: it
// leaves out scheduled rows, as it cannot know the time.
func (r *rules) unindexed() []*schema.Field {
	var fields []*schema.Field
	for _, key := range r.uniques {
		if r.timeaware && len(r.model.PrimaryFields) > 0 {
			fields = append(fields, key.Fields...)
		}
	}
	return fields
}

// guardUniques checks the rows that return or take a key, once they have. An
// index would refuse most clashes sooner, but Migrate may not have run. The
// work also earns the write a savepoint, without which the index's refusal
// would abort the caller's transaction on PostgreSQL.
func (w write) guardUniques() error {
	if !w.hasPartialKeys() || len(w.Rows.Active()) == 0 {
		return nil
	}
	w.After.Do(func() error {
		var keys []change.Tuple
		unindexed := w.r.unindexed()
		for _, row := range w.Rows.Active() {
			if w.Rows.IsLive(row) && (w.wasDeleted(row) || unindexed != nil && row.Changed(unindexed...)) {
				keys = append(keys, row.News(w.Table.Key()))
			}
		}
		for _, key := range w.r.uniques {
			if err := w.checkUnique(key, keys); err != nil {
				return err
			}
		}
		return nil
	})
	return nil
}

func (w write) checkUnique(unique meta.Unique, keys []change.Tuple) error {
	const other = "other_row"
	both := func(fields []*schema.Field, operator string) clause.Expression {
		return clause.Expr{SQL: "(?) " + operator + " (?)", Vars: []any{
			sqltext.List(meta.Columns(other, fields)), sqltext.List(meta.Columns(clause.CurrentTable, fields)),
		}}
	}
	clash := clause.Expr{SQL: "EXISTS (SELECT 1 FROM ? ? WHERE ?)", Vars: []any{
		w.Table, clause.Table{Name: other}, change.All(both(unique.Fields, "="), both(w.Table.Key(), "<>"), w.r.Live(w.DB, other)),
	}}
	query := store.Query{Table: w.Table, Fields: w.Table.Key(), Where: []clause.Expression{clash}, Tail: clause.Expr{SQL: "LIMIT 1"}}
	found, err := w.Tx.SelectIn(query, w.Table.Key(), keys)
	if len(found) > 0 {
		return errorf("%s: %s: %w", w.r.model.Name, namesOf(unique), ErrConflict)
	}
	return err
}

// withParentsFirst keeps the locking order where a unique key starts with a
// foreign key. MySQL backs the constraint with that index, and so locks the
// parent whenever a row leaves or enters it: after the row, against a cascade.
func (w write) withParentsFirst(step *pipeline.Step) *pipeline.Step {
	if len(w.r.uniques) == 0 || len(w.Table.Key()) == 0 || !w.Asked.Assigns(w.r.Markers()...) {
		return step
	}
	var columns []*schema.Field
	for _, key := range w.r.uniques {
		for _, relation := range w.Tx.LockedForeignKeys(w.Table, key.Fields) {
			if holding, _ := meta.ForeignKey(relation); holding[0].DBName == key.Fields[0].DBName {
				columns = append(columns, key.Fields[:len(holding)]...)
			}
		}
	}
	if len(columns) == 0 {
		return step
	}
	w.Plan.Need(columns...)
	step = cmp.Or(step, &pipeline.Step{})
	step.LocksBefore = func(locks *lock.Set) error {
		w.Tx.ShareParents(locks, w.Table, columns, func() []change.Tuple {
			return change.OldsAndNews(w.Rows.Active(), columns)
		})
		return nil
	}
	return step
}
