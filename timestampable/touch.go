package timestampable

import (
	"fmt"
	"reflect"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// Touch moves the on:update stamps of a row, and of the parents that it
// touches, and changes nothing else. row is a pointer to a model with its key
// set, and gets the new stamps. No hooks run.
func Touch(db *gorm.DB, row any) error {
	call, err := pipeline.For(db, behaviorName)
	if err != nil {
		return err
	}
	target, err := call.RowOf(row)
	if err != nil {
		return err
	}
	table := target.Table
	if !canBeTouched(table.Schema) {
		return fmt.Errorf("timestampable: %s has no stamp to move (embed timestampable.Timestamps): %w",
			table.Schema.Name, ErrUnsupported)
	}
	return call.Transact(table, func(tx *store.Tx) error {
		if err := call.Admit(tx, target); err != nil {
			return err
		}
		start := []level{{table: table, by: table.Key(), keys: []change.Tuple{target.Key}, unscoped: call.DB.Statement.Unscoped}}
		row := &touchedRow{tx: tx, start: start}
		if err := row.lock(); err != nil {
			return err
		}
		if !row.found {
			return gorm.ErrRecordNotFound
		}
		return stampChain(tx, start, []reflect.Value{target.Struct})
	})
}

// touchedRow is the row of a call of Touch.
type touchedRow struct {
	tx    *store.Tx
	start []level
	found bool
}

func (r *touchedRow) lock() error {
	if len(r.start[0].rules().touches) > 0 {
		return r.tx.Acquire(r)
	}
	_, err := r.Hold()
	return err
}

func (r *touchedRow) Peek() (*lock.Set, error) {
	locks := lock.NewSet(r.start[0].table.Table)
	levels, err := climb(r.tx, r.start, toLock)
	if err == nil {
		addLocks(locks, levels[1:])
	}
	return locks, err
}

func (r *touchedRow) Hold() (*lock.Set, error) {
	own := r.start[0]
	found, err := own.read(r.tx, own.by, store.ForUpdate)
	if r.found = len(found) > 0; err != nil || !r.tx.TakesLocks() {
		return nil, err
	}
	return r.Peek()
}

func (*touchedRow) Several() bool { return false }
func (*touchedRow) KeepResults()  {}
func (*touchedRow) KeepFound()    {}

// parents are the rows that one write touches.
type parents struct {
	w         *pipeline.Write
	relations []*schema.Relationship
	// locked is the chain that addLocks has last asked for.
	locked []level
}

func (p *parents) addLocks(locks *lock.Set) error {
	levels, err := p.of(p.w.Rows.Active())
	if err == nil {
		levels, err = climb(p.w.Tx, levels, toLock)
	}
	p.locked = levels
	addLocks(locks, levels)
	return err
}

func (p *parents) held() error {
	toLock.finish(p.w.Tx, p.locked)
	return nil
}

func (p *parents) touchAfterwards() {
	if len(p.relations) == 0 {
		return
	}
	var changed []*change.Row
	for _, row := range p.w.Rows.Active() {
		if p.w.Asked.Removes() && p.w.Rows.WasLive(row) || !p.w.Asked.Removes() && row.ChangedAtAll() {
			changed = append(changed, row)
		}
	}
	if len(changed) == 0 {
		return
	}
	p.w.After.Do(func() error {
		start, err := p.of(changed)
		if err != nil {
			return err
		}
		return stampChain(p.w.Tx, start, p.w.Asked.Structs())
	})
}

// of returns the parents that the rows have, and those that they had.
func (p *parents) of(rows []*change.Row) ([]level, error) {
	var levels []level
	for _, relation := range p.relations {
		holding, _ := meta.ForeignKey(relation)
		keys := change.KeySet{}
		for _, row := range rows {
			keys.Add(row.Olds(holding))
			keys.Add(row.News(holding))
		}
		next, err := levelOf(p.w.Tx, p.w.Table, relation, keys)
		if err != nil {
			return nil, err
		}
		levels = append(levels, next...)
	}
	return levels, nil
}
