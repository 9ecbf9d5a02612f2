package sortable

import (
	"fmt"
	"math"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/transaction"
)

// MoveTo moves a row to a position in its list. A negative one counts from the
// end, and one that is out of range is clamped.
//
// As in all of the move functions, row is a pointer to a model with its key
// set. Its other fields are not read, so it may be stale, and it gets its new
// position. The row's update stamps move if it does. No hooks run. A row that
// is missing, deleted or hidden by db's conditions gives gorm.ErrRecordNotFound.
func MoveTo(db *gorm.DB, row any, position int) error {
	return move(db, []any{row}, func(_ *store, e []*entry) error {
		e[0].request = requestFor(int64(position))
		return nil
	})
}

// MoveToTop makes a row the first of its list.
func MoveToTop(db *gorm.DB, row any) error { return MoveTo(db, row, 0) }

// MoveToBottom makes a row the last of its list.
func MoveToBottom(db *gorm.DB, row any) error { return MoveTo(db, row, -1) }

// MoveUp moves a row past the one above it, if there is one.
func MoveUp(db *gorm.DB, row any) error { return step(db, row, -1) }

// MoveDown moves a row past the one below it, if there is one.
func MoveDown(db *gorm.DB, row any) error { return step(db, row, +1) }

func step(db *gorm.DB, row any, direction int64) error {
	return move(db, []any{row}, func(s *store, e []*entry) (err error) {
		to := max(e[0].place(s.base)+direction, s.base)
		// The next place may be that of a row whose scheduled deletion has come.
		if s.table.Expires() && e[0].holdsPlace(s.base) {
			to, err = s.neighbour(e[0].from, e[0].old, direction)
		}
		e[0].request = requestFor(to)
		return err
	})
}

// neighbour finds the nearest position in a direction that a live row holds. It
// is the given one if there is none.
func (s *store) neighbour(l *list, position, direction int64) (int64, error) {
	source, err := s.source()
	if err != nil {
		return 0, err
	}
	beyond := clause.Expression(clause.Gt{Column: current(s.field), Value: position})
	if direction < 0 {
		beyond = clause.Lt{Column: current(s.field), Value: position}
	}
	rows, err := s.tx.Query(s.table, []*schema.Field{nil}, clause.Expr{
		SQL: "SELECT ? FROM ? WHERE ? ? LIMIT 1" + s.tx.Suffix(transaction.UnderLock),
		Vars: []any{
			current(s.field), source, change.All(append(s.members(l), beyond)...),
			clause.OrderBy{Columns: []clause.OrderByColumn{{Column: current(s.field), Desc: direction < 0}}},
		},
	})
	if len(rows) > 0 {
		position = max(number(rows[0][0]), s.base)
	}
	return position, err
}

// MoveBefore puts a row right before the anchor, which also gets its new
// position. An anchor in another list gives ErrDifferentList.
func MoveBefore(db *gorm.DB, row, anchor any) error { return moveBeside(db, row, anchor, 0) }

// MoveAfter is MoveBefore for the place right after the anchor.
func MoveAfter(db *gorm.DB, row, anchor any) error { return moveBeside(db, row, anchor, 1) }

func moveBeside(db *gorm.DB, row, anchor any, offset int64) error {
	return move(db, []any{row, anchor}, func(s *store, e []*entry) error {
		if e[0] == e[1] {
			return nil
		}
		target := e[1].place(s.base)
		if e[0].holdsPlace(s.base) && e[0].old < target {
			target-- // The anchor moves up as the row leaves.
		}
		e[0].request = requestFor(target + offset)
		return nil
	})
}

// Swap has two rows of one list change places, and moves no other. Rows of
// different lists give ErrDifferentList.
func Swap(db *gorm.DB, a, b any) error {
	return move(db, []any{a, b}, func(s *store, e []*entry) error {
		if e[0] != e[1] {
			e[0].request, e[1].request = requestFor(e[1].place(s.base)), requestFor(e[0].place(s.base))
		}
		return nil
	})
}

// place is where the row counts as standing. One without a position is last.
func (e *entry) place(base int64) int64 {
	if !e.numbered {
		return math.MaxInt64 / 2
	}
	return max(e.old, base)
}

// move runs a command on the caller's structs.
func move(db *gorm.DB, rows []any, decide decision) error {
	call, err := pipeline.For(db, behaviorName)
	if err != nil {
		return err
	}
	c := &command{decide: decide}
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
	c.table = targets[0].Table
	if c.ranking, err = chosenRanking(call.DB, c.table); err != nil {
		return err
	}
	return call.Transact(c.table, func(tx *transaction.Tx) error {
		if err := c.run(tx, tx.Hookless()); err != nil {
			return err
		}
		for i, target := range targets {
			if err := c.publish(tx, i, target.Struct); err != nil {
				return err
			}
		}
		return nil
	})
}
