package sluggable

import (
	"maps"
	"slices"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// task is what an errand does to a slug.
type task int

const (
	// relocate keeps the own part, under the parent and in the scope of today.
	relocate task = iota
	// rebuild starts from the sources again.
	rebuild
	// complete is rebuild for a new row, whose first slug nobody has seen.
	complete
	// fill builds a slug where there is none.
	fill
)

// errand is an update that the package makes itself. It goes through the
// pipeline, so that it takes its locks and the other behaviors see it.
type errand struct {
	task task
	// renamed collects the keys of the rows whose slug changed. Their
	// descendants are left to whoever sent the errand.
	renamed map[*slugField][]change.Tuple
}

const onErrand pipeline.Switch[*errand] = "sluggable:errand"

func (s *slugging) forErrand(row *change.Row) *intent {
	switch task := s.errand.task; {
	case task == relocate:
		return s.relocated(row)
	case task == complete:
		return s.fromSources(row)
	case task == rebuild:
		return s.rebuilt(row)
	case row.Old(s.Field).Text() == "":
		if in := s.fromSources(row); in.action == build {
			return in
		}
	}
	return &intent{row: row, action: keep}
}

// dispatch sends errands within one Tx.
type dispatch struct {
	tx *pipeline.Tx
	// quiet errands move no timestamps.
	quiet bool
}

// send does a task on the slugs of the matching rows, deleted or not, in one locale.
func (d dispatch) send(task task, table pipeline.Table, slugs []*slugField, locale string, where clause.Expression) (map[*slugField][]change.Tuple, error) {
	e := &errand{task: task, renamed: map[*slugField][]change.Tuple{}}
	// The values only say which slugs are meant.
	columns := map[string]any{}
	for _, f := range slugs {
		columns[f.DBName] = ""
	}
	db := d.tx.Through
	if d.quiet {
		db = d.tx.Quietly
	}
	return e.renamed, db(table).Unscoped().Clauses(onErrand.Is(e), pipeline.Locale.Is(locale)).Where(where).Updates(columns).Error
}

// chunks splits keys so that an errand's condition leaves room for the
// pipeline's own.
func (d dispatch) chunks(keys []change.Tuple) [][]change.Tuple {
	if len(keys) == 0 {
		return nil
	}
	return change.Chunks(d.tx.Dialect, keys, 2*len(keys[0]))
}

// sendTo is send for one slug of the rows with the keys.
func (d dispatch) sendTo(task task, to slugIn, locale string, keys []change.Tuple) ([]change.Tuple, error) {
	var all []change.Tuple
	for _, chunk := range d.chunks(keys) {
		renamed, err := d.send(task, to.table, []*slugField{to.slugField}, locale, to.table.In(to.table.Key(), chunk...))
		if err != nil {
			return nil, err
		}
		all = append(all, renamed[to.slugField]...)
	}
	return all, nil
}

// sendToAllLocales is sendTo in the default locale, and in each other one in
// which the rows have a slug of their own, but for those to leave out.
func (d dispatch) sendToAllLocales(task task, to slugIn, keys []change.Tuple, except ...string) ([]change.Tuple, error) {
	byLocale := map[string][]change.Tuple{"": keys}
	if t := translationsOf(to.table); t.has(to.Field) {
		stored, err := t.slugs(d.tx, to.Field, keys, pipeline.Latest)
		if err != nil {
			return nil, err
		}
		for _, slug := range stored {
			byLocale[slug.locale] = append(byLocale[slug.locale], slug.key)
		}
	}
	var all []change.Tuple
	for _, locale := range slices.Sorted(maps.Keys(byLocale)) {
		if slices.Contains(except, locale) {
			continue
		}
		renamed, err := d.sendTo(task, to, locale, byLocale[locale])
		if err != nil {
			return nil, err
		}
		all = append(all, renamed...)
	}
	return all, nil
}
