package admin

import (
	"errors"
	"fmt"
	"net/http"
	"slices"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
	"github.com/gorm-behaviors/behaviors/sortable"
)

var (
	arrowMoves = map[string]func(db *gorm.DB, row any) error{
		"top": sortable.MoveToTop, "up": sortable.MoveUp, "down": sortable.MoveDown, "bottom": sortable.MoveToBottom,
	}
	// A drop names the row that it landed on, so it is right on any page, under
	// any filter, and after others have changed the list.
	dropMoves = map[string]func(db *gorm.DB, row, anchor any) error{
		"before": sortable.MoveBefore, "after": sortable.MoveAfter,
	}
)

// moveView is a row's place in its list. A row that the user may not move has only List.
type moveView struct {
	List          string
	Before, After string
	Arrows        []arrow
}

type arrow struct {
	Where, Symbol, URL string
	Disabled           bool
}

// move needs the right to the moved row alone, though its neighbours make room.
func move(r *request) error {
	where := r.PathValue("where")
	if arrowMoves[where] == nil && dropMoves[where] == nil {
		return web.ErrNotFound
	}
	var row record
	err := r.write(func(tx *gorm.DB) (err error) {
		if row, err = r.loadOne(r.translated(tx), Edit, r.PathValue("id")); err != nil {
			return err
		}
		if byArrow := arrowMoves[where]; byArrow != nil {
			return byArrow(tx, row.pointer())
		}
		anchor, err := r.loadOne(tx, List, r.PostForm.Get("anchor"))
		if err != nil {
			return err
		}
		return dropMoves[where](tx, row.pointer(), anchor.pointer())
	})
	if errors.Is(err, sortable.ErrDifferentList) {
		return web.Refuse(http.StatusConflict, "Those two %s are in different lists, so nothing was moved.", r.model.plural())
	}
	if err != nil {
		return err
	}
	return r.finish(fmt.Sprintf("“%s” is now at position %d.", row.title(), row.position()))
}

// offerMoves adds arrows and handles, unless another order would hide their effect.
func (r *request) offerMoves(view *listView, rows []record) error {
	if !slices.ContainsFunc(rows, func(row record) bool { return r.link("move", row, "up") != "" }) {
		return nil
	}
	if view.Sort != "" {
		view.Unsort = r.varied("sort", "", "page", "")
		return nil
	}
	ends, err := r.model.listEnds(r.db, rows)
	if err != nil {
		return err
	}
	view.Movable = true
	for i, row := range rows {
		list := r.model.listOf(row)
		moves := moveView{List: fmt.Sprint(list), Before: r.link("move", row, "before"), After: r.link("move", row, "after")}
		if moves.Before != "" {
			first, last := row.position() == ends[list].Top, row.position() == ends[list].Bottom
			moves.Arrows = []arrow{
				{"top", "⤒", r.link("move", row, "top"), first},
				{"up", "↑", r.link("move", row, "up"), first},
				{"down", "↓", r.link("move", row, "down"), last},
				{"bottom", "⤓", r.link("move", row, "bottom"), last},
			}
		}
		view.Rows[i].Move = moves
	}
	return nil
}

type listEnd struct {
	List        uint
	Top, Bottom int
}

// listEnds reads the first and last position of the rows' lists, in one query.
func (m *model) listEnds(db *gorm.DB, rows []record) (map[uint]listEnd, error) {
	const positions = "MIN(position) AS top, MAX(position) AS bottom"
	query := db.Model(newRecord(m.schema).pointer()).Select(positions)
	if m.parent != nil {
		lists := make([]uint, len(rows))
		for i, row := range rows {
			lists[i] = m.listOf(row)
		}
		parentID := m.relation.References[0].ForeignKey.DBName
		query = query.Select(parentID+" AS list, "+positions).Where(parentID+" IN ?", lists).Group(parentID)
	}
	var found []listEnd
	err := query.Scan(&found).Error
	ends := map[uint]listEnd{}
	for _, end := range found {
		ends[end.List] = end
	}
	return ends, err
}

// listOf is the key of a row's parent, or 0 where all rows are in one list.
func (m *model) listOf(row record) uint {
	if m.parent == nil {
		return 0
	}
	return uint(row.field(m.relation.References[0].ForeignKey.Name).Uint())
}

func (r record) position() int {
	return r.field("Position").Interface().(sortable.Position).Int()
}
