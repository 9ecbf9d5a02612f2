package admin

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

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
	Disabled, Focused  bool
}

// move needs the right to the moved row alone, though its neighbours make room.
func move(r *request) error {
	where := r.PathValue("where")
	if arrowMoves[where] == nil && dropMoves[where] == nil {
		return web.ErrNotFound
	}
	message, err := r.write(func(tx *gorm.DB) (string, error) {
		row, err := r.loadOne(r.translated(tx), Edit, r.PathValue("id"))
		if err != nil {
			return "", err
		}
		err = r.moveRow(tx, row, where)
		return fmt.Sprintf("“%s” is now at position %d.", row.title(), row.position()), err
	})
	if errors.Is(err, sortable.ErrDifferentList) {
		return web.Refuse(http.StatusConflict, "Those two %s are in different lists, so nothing was moved.", r.model.plural())
	}
	if err != nil {
		return err
	}
	id := parseID(r.PathValue("id"))
	setCookie(r.w, r.Request, focusCookie, fmt.Sprint(id, " ", where), time.Minute)
	return r.finishAt(r.pageWith(id), message)
}

func (r *request) moveRow(tx *gorm.DB, row record, where string) error {
	if byArrow := arrowMoves[where]; byArrow != nil {
		return byArrow(tx, row.pointer())
	}
	anchor, err := r.loadOne(tx, List, r.PostForm.Get("anchor"))
	if err != nil {
		return err
	}
	return dropMoves[where](tx, row.pointer(), anchor.pointer())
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
	moved, where, _ := strings.Cut(takeCookie(r.w, r.Request, focusCookie), " ")
	for i, row := range rows {
		list := r.model.listOf(row)
		moves := moveView{List: fmt.Sprint(list), Before: r.link("move", row, "before"), After: r.link("move", row, "after")}
		if moves.Before != "" {
			first, last := row.position() == ends[list].Top, row.position() == ends[list].Bottom
			moves.Arrows = []arrow{
				{"top", "⤒", r.link("move", row, "top"), first, false},
				{"up", "↑", r.link("move", row, "up"), first, false},
				{"down", "↓", r.link("move", row, "down"), last, false},
				{"bottom", "⤓", r.link("move", row, "bottom"), last, false},
			}
		}
		if row.key() == moved {
			focus(moves.Arrows, where)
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
	query := db.Model(m.blank()).Select(positions)
	if m.parent != nil {
		lists := make([]uint, len(rows))
		for i, row := range rows {
			lists[i] = m.listOf(row)
		}
		parentID := m.parentKey().DBName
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
	return uint(row.field(m.parentKey().Name).Uint())
}

func (r record) position() int {
	return r.field("Position").Interface().(sortable.Position).Int()
}
