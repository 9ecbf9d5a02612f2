package sortable

import (
	"fmt"
	"math"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// MoveTo moves a row to a position in its list. A negative one counts from the
// end, and one that is out of range is clamped.
//
// As in all of the move functions, row is a pointer to a model with its key
// set. Its other fields are not read, so it may be stale, and it gets its new
// position. The row's update stamps move if it does. No hooks run. A row that
// is missing, deleted or hidden by db's conditions gives gorm.ErrRecordNotFound.
func MoveTo(db *gorm.DB, row any, position int) error {
	return move(db, []any{row}, nil, func(s *positions, e []*entry) error {
		e[0].request = s.numbering.request(int64(position))
		return nil
	})
}

// MoveToTop makes a row the first of its list.
func MoveToTop(db *gorm.DB, row any) error { return MoveTo(db, row, 0) }

// MoveToBottom makes a row the last of its list.
func MoveToBottom(db *gorm.DB, row any) error { return MoveTo(db, row, -1) }

// MoveUp moves a row past the one above it, if there is one.
func MoveUp(db *gorm.DB, row any) error { return step(db, row, up) }

// MoveDown moves a row past the one below it, if there is one.
func MoveDown(db *gorm.DB, row any) error { return step(db, row, down) }

func step(db *gorm.DB, row any, towards direction) error {
	return move(db, []any{row}, nil, func(_ *positions, e []*entry) error {
		e[0].request = request{kind: pastNeighbour, at: int64(towards)}
		return nil
	})
}

// MoveBefore puts a row right before the anchor, which also gets its new
// position. An anchor in another list gives ErrDifferentList.
func MoveBefore(db *gorm.DB, row, anchor any) error { return moveBeside(db, row, anchor, beforeNumber) }

// MoveAfter is MoveBefore for the place right after the anchor.
func MoveAfter(db *gorm.DB, row, anchor any) error { return moveBeside(db, row, anchor, afterNumber) }

func moveBeside(db *gorm.DB, row, anchorRow any, side requestKind) error {
	a := &anchor{given: anchorRow}
	return move(db, []any{row}, a, func(s *positions, e []*entry) error {
		if err := a.find(s, e[0]); err != nil || a.isMoved {
			return err
		}
		if e[0].request = s.numbering.request(-1); a.numbered {
			e[0].request = request{kind: side, at: max(a.number, s.numbering.lowest())}
		}
		return nil
	})
}

// Swap has two rows of one list change places, and moves no other. Rows of
// different lists give ErrDifferentList.
func Swap(db *gorm.DB, a, b any) error {
	return move(db, []any{a, b}, nil, func(_ *positions, e []*entry) error {
		if e[0] != e[1] {
			e[0].request, e[1].request = request{kind: toNumber, at: e[1].number()}, request{kind: toNumber, at: e[0].number()}
		}
		return nil
	})
}

// number is where the row counts as standing. One without a position is last.
func (e *entry) number() int64 {
	if !e.numbered {
		return math.MaxInt64 / 2
	}
	return max(e.old, e.from.ranking.numbering.lowest())
}

// move runs a command on the caller's structs. beside may be nil.
func move(db *gorm.DB, rows []any, beside *anchor, decide decision) error {
	call, err := pipeline.For(db, behaviorName)
	if err != nil {
		return err
	}
	c := &command{decide: inOneList(decide)}
	if beside != nil {
		rows = append(rows, beside.given)
	}
	targets := make([]pipeline.Row, len(rows))
	for i, row := range rows {
		if targets[i], err = call.RowOf(row); err != nil {
			return err
		}
		if first, this := targets[0].Table.Schema, targets[i].Table.Schema; first != this {
			return fmt.Errorf("sortable: a %s and a %s: %w", first.Name, this.Name, ErrDifferentList)
		}
		c.keys = append(c.keys, targets[i].Key)
	}
	if c.table = targets[0].Table; beside != nil {
		beside.call, beside.Row, targets, c.keys = call, targets[1], targets[:1], c.keys[:1]
	}
	if c.ranking, err = chosenRanking(call.DB, c.table); err != nil {
		return err
	}
	return call.Transact(c.table, func(tx *store.Tx) error {
		if err := c.run(tx.Hookless().Clauses(store.FirstWrite.Is(true))); err != nil {
			return err
		}
		for i, target := range targets {
			if err := c.publish(tx, i, target.Struct); err != nil {
				return err
			}
		}
		return beside.publish(tx, c.entries[0])
	})
}
