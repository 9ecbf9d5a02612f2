package sluggable

import (
	"slices"
	"strings"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// revise does a task on the rows' slugs in the locales that they are written in.
// A main row also stands for the locales that the write does not name.
func (f followUp) revise(task task, rows []*change.Row) ([]change.Tuple, error) {
	var all []change.Tuple
	for _, alike := range groupBy(rows, f.slugLocale) {
		renamed, err := f.updaterFor(alike).updateKeys(task, f.own, f.slugLocale(alike[0]), f.newKeys(alike))
		if err != nil {
			return nil, err
		}
		all = append(all, renamed...)
	}
	if !f.translated() {
		return all, nil
	}
	mains := slices.DeleteFunc(slices.Clone(rows), func(row *change.Row) bool { return row != row.Main() })
	renamed, err := f.reviseOtherLocales(task, mains)
	return append(all, renamed...), err
}

// reviseOtherLocales is revise for only the locales that the write does not name.
// It returns the keys of the rows whose slug changed in any.
func (f followUp) reviseOtherLocales(task task, rows []*change.Row) ([]change.Tuple, error) {
	written := func(row *change.Row) []string {
		locales := []string{row.Locale}
		for _, other := range row.OtherLocales {
			locales = append(locales, other.Locale)
		}
		return locales
	}
	var all []change.Tuple
	for _, alike := range groupBy(rows, func(row *change.Row) string { return strings.Join(written(row), " ") }) {
		renamed, err := f.updaterFor(alike).updateAllLocales(task, f.own, f.newKeys(alike), written(alike[0])...)
		if err != nil {
			return nil, err
		}
		all = append(all, renamed...)
	}
	return all, nil
}

// groupBy keeps the groups in the order of their first rows.
func groupBy(rows []*change.Row, id func(*change.Row) string) (groups [][]*change.Row) {
	places := map[string]int{}
	for _, row := range rows {
		i, known := places[id(row)]
		if !known {
			i, places[id(row)], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], row)
	}
	return groups
}

// updaterFor returns one that revises the slugs of rows whose sources this write has changed.
func (f followUp) updaterFor(rows []*change.Row) updater {
	newKey := func(row *change.Row) change.Tuple { return row.News(f.w.Table.Key()) }
	return updater{tx: f.w.Tx, keepsStamps: true, causes: rowsByKey(change.Existing(rows), newKey)}
}
