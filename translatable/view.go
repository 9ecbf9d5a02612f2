package translatable

import (
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/store"
)

// columnsFor lists what a derived table must have for a statement. A column
// that the model lacks is among them only if the statement names it, so that
// it can be dropped under a running program.
func (l *layout) columnsFor(statement func() *mentions) []store.Column {
	if len(l.unmapped) == 0 {
		return l.mapped
	}
	columns, named := slices.Clone(l.mapped), statement()
	for _, column := range l.unmapped {
		if named.has(column.Name) {
			columns = append(columns, column)
		}
	}
	return columns
}

// overlay is the table as it looks through a lens.
func (r *rules) overlay(t translationTable, columns []store.Column, through lens) store.Overlay {
	o := store.Overlay{TranslationTable: t.TranslationTable, Locales: through.chain, Columns: make([]store.OverlayColumn, len(columns))}
	for i, stored := range columns {
		column := store.OverlayColumn{Name: stored.Name}
		if f := r.field(stored.Name); f != nil {
			chain, own := through.sources(f)
			column.Depth, column.Collation = len(chain), stored.Collation()
			if !own {
				column.Missing = f.zeroSQL
			}
		}
		o.Columns[i] = column
	}
	return o
}
