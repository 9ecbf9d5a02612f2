package sluggable

import (
	"maps"
	"slices"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

// task is what an internal update does to a slug.
type task int

const (
	// relocate keeps the own part, under the parent and in the scope of today.
	relocate task = iota
	// rebuild starts from the sources again.
	rebuild
	// complete is rebuild for a new row, whose first slug nobody has seen.
	complete
	// completePath is relocate for such a row.
	completePath
	// fill builds a slug where there is none.
	fill
)

func (t task) addsHistory() bool { return t != complete && t != completePath }

// internalUpdate is an update that the package makes itself. It goes through the
// pipeline, so that it takes its locks and the other behaviors see it.
type internalUpdate struct {
	task task
	// causes are the rows of the write that calls for a rebuild, by the IDs of their keys.
	causes map[string]*change.Row
	// renamed collects the keys of the rows whose slug changed. Their
	// descendants are left to whoever ran the internal update.
	renamed map[*slugField][]change.Tuple
}

func (d *decider) forInternalUpdate(row *change.Row) *decision {
	switch task := d.internal.task; {
	case task == relocate, task == completePath, task == rebuild && d.manual[row]:
		return d.relocated(row)
	case task == complete:
		return d.fromSources(row)
	case task == rebuild:
		return d.rebuilt(row)
	case !d.hasOwnSlug(row) && (!d.inOwnLocale(row) || slices.ContainsFunc(d.sources, row.HasTranslation)):
		if in := d.fromSources(row); in.action == build {
			return in
		}
	}
	return &decision{row: row, action: keep}
}

// updater runs internal updates within one Tx.
type updater struct {
	tx *store.Tx
	// keepsStamps is set where the updates move no timestamps.
	keepsStamps bool
	causes      map[string]*change.Row
}

// update does a task on the slugs of the matching rows, deleted or not, in one locale.
func (d updater) update(task task, table registry.Table, slugs []*slugField, locale string, where clause.Expression, more ...clause.Expression) (map[*slugField][]change.Tuple, error) {
	e := &internalUpdate{task: task, causes: d.causes, renamed: map[*slugField][]change.Tuple{}}
	r := registry.RulesOf[*rules](table)
	command := pipeline.Command{Of: r, Plan: func(w *pipeline.Write) (*pipeline.Step, error) { return r.planSlugs(w, e) }}
	for _, f := range slugs {
		command.Sets = append(command.Sets, f.Field)
	}
	rows := d.tx.Internal(table).Unscoped().Clauses(switches.Locale.Is(locale), switches.NotUpdateColumn.Is(!d.keepsStamps))
	return e.renamed, command.Update(rows.Clauses(clause.Where{Exprs: []clause.Expression{where}}).Clauses(more...)).Error
}

// updateKeys is update for one slug of the rows with the keys.
func (d updater) updateKeys(task task, to slugIn, locale string, keys []change.Tuple) ([]change.Tuple, error) {
	if len(keys) == 0 {
		return nil, nil
	}
	renamed, err := d.update(task, to.table, []*slugField{to.slugField}, locale, to.table.In(to.table.Key(), keys...))
	return renamed[to.slugField], err
}

// updateAllLocales is updateKeys in the default locale, and in each other one in
// which the rows have a slug of their own, but for those to leave out.
func (d updater) updateAllLocales(task task, to slugIn, keys []change.Tuple, except ...string) ([]change.Tuple, error) {
	byLocale := map[string][]change.Tuple{"": keys}
	if t := translationsOf(to.table); t.has(to.Field) {
		stored, err := t.slugs(d.tx, to.Field, keys)
		if err != nil {
			return nil, err
		}
		for _, slug := range stored {
			byLocale[slug.locale] = append(byLocale[slug.locale], slug.key)
		}
	}
	for _, locale := range except {
		delete(byLocale, locale)
	}
	return d.updateByLocale(task, to, byLocale)
}

// updateByLocale is updateKeys for each locale's keys.
func (d updater) updateByLocale(task task, to slugIn, byLocale map[string][]change.Tuple) ([]change.Tuple, error) {
	var all []change.Tuple
	for _, locale := range slices.Sorted(maps.Keys(byLocale)) {
		renamed, err := d.updateKeys(task, to, locale, byLocale[locale])
		if err != nil {
			return nil, err
		}
		all = append(all, renamed...)
	}
	return all, nil
}
