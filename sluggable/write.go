package sluggable

import (
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// slugInWrite is one slug field within one write. Its fields never change, and
// its methods run no statement.
type slugInWrite struct {
	*slugField
	w *pipeline.Write
	// internal is set where the write is one of the package's own.
	internal     *internalUpdate
	translations translations
}

func (s *slugInWrite) concerned() bool {
	w := s.w
	if s.internal != nil {
		return w.Asked.Assigns(s.Field)
	}
	return w.Kind == change.Create || w.Asked.Assigns(s.Field) || w.Asked.Assigns(s.place()...) ||
		!w.Asked.IsUpdateColumn() && w.Asked.Assigns(s.sources...)
}

func (s *slugInWrite) askForColumns() {
	s.w.Plan.Want(s.Field)
	s.w.Plan.Want(s.sources...)
	s.w.Plan.Want(s.place()...)
	if s.inTree() {
		s.w.Plan.Want(s.parent.referred...)
	}
	if s.w.Asked.Alters() && (s.history || s.translated()) {
		s.w.Plan.NeedSideTables()
	}
}

// awaitsSources reports whether a source of stored rows may yet be changed: by a
// later behavior, as a stamp is, or by the database, as a generated column is.
func (s *slugInWrite) awaitsSources() bool {
	return s.internal == nil && s.updatable && !s.w.Asked.IsUpdateColumn() && !s.w.Asked.Omits(s.Field) &&
		slices.ContainsFunc(s.sources, s.isFilledLater)
}

func (s *slugInWrite) isFilledLater(source *schema.Field) bool {
	return s.w.Table.Owns(source) || meta.IsReadOnly(source)
}

func (s *slugInWrite) rowsWhere(holds func(*change.Row) bool) []*change.Row {
	var rows []*change.Row
	for _, row := range s.rows() {
		if holds(row) {
			rows = append(rows, row)
		}
	}
	return rows
}

// parentKey returns the key of the row's parent, if it has one.
func (s *slugInWrite) parentKey(row *change.Row) (change.Tuple, bool) {
	if s.parent == nil {
		return nil, false
	}
	key := row.News(s.parent.holding)
	return key, key.PointsAtRow()
}
