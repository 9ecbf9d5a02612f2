package timestampable

import (
	"fmt"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// Touch moves the on:update stamps of a row, and of the parents that it
// touches, and changes nothing else. row is a pointer to a model with its key
// set, and gets the new stamps. No hooks run.
func Touch(db *gorm.DB, row any) error {
	call, err := pipeline.For(db, pipeline.Timestampable)
	if err != nil {
		return err
	}
	target, err := call.RowOf(row)
	if err != nil {
		return err
	}
	table := target.Table
	if !canBeTouched(table.Schema) {
		return fmt.Errorf("timestampable: %s has no stamp to move (embed timestampable.Timestamps): %w", table.Schema.Name, ErrUnsupported)
	}
	return call.Transact(table, func(tx *pipeline.Tx) error {
		if err := call.Admit(tx, target); err != nil {
			return err
		}
		start := []level{{table: table, by: table.Key(), keys: []change.Tuple{target.Key}, unscoped: call.DB.Statement.Unscoped}}
		if err := lockOwnChain(tx, start); err != nil {
			return err
		}
		found, err := start[0].read(tx, table.Key(), pipeline.ForUpdate)
		if err != nil {
			return err
		}
		if len(found) == 0 {
			return gorm.ErrRecordNotFound
		}
		return stampChain(tx, start, []reflect.Value{target.Struct})
	})
}

// parents are the rows that one write touches.
type parents struct {
	w         *pipeline.Write
	relations []*schema.Relationship
	// held are the parents that lock took, for the rows with the keys in guarded.
	held    []level
	guarded change.KeySet
}

func (p *parents) lock() (err error) {
	if p.held, err = p.of(p.w.Active()); err != nil {
		return err
	}
	// A row that is skipped now may have something to change once it is held.
	p.guarded = change.KeySet{}
	for _, row := range p.w.Rows {
		p.guarded.Add(row.Key())
	}
	_, err = lockChain(p.w.Tx, p.held)
	return err
}

// check notices a row that needs a parent which lock did not take.
func (p *parents) check(locks *pipeline.Locks) error {
	if p.guarded == nil {
		return nil
	}
	// A row that has only come to match since is passed over by the pipeline.
	now, err := p.of(slices.DeleteFunc(slices.Clone(p.w.Active()), func(row *change.Row) bool {
		return p.w.Kind != change.Create && p.guarded[row.Key().ID()] == nil
	}))
	if !within(now, p.held) {
		locks.GuardAgain()
	}
	return err
}

func (p *parents) touchAfterwards() {
	if len(p.relations) == 0 {
		return
	}
	var changed []*change.Row
	for _, row := range p.w.Active() {
		if p.w.Removes() && p.w.WasLive(row) || !p.w.Removes() && row.ChangedAtAll() {
			changed = append(changed, row)
		}
	}
	if len(changed) == 0 {
		return
	}
	p.w.After(func() error {
		start, err := p.of(changed)
		if err != nil {
			return err
		}
		return stampChain(p.w.Tx, start, p.w.Structs())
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
		next, err := levelOf(p.w.Tx, relation, keys)
		if err != nil {
			return nil, err
		}
		levels = append(levels, next...)
	}
	return levels, nil
}
