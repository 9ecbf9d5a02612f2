package timestampable

import (
	"reflect"
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// level is some rows of one table in a chain of touches.
type level struct {
	table    pipeline.Table
	by       []*schema.Field
	keys     []change.Tuple
	unscoped bool
}

// levelOf returns the rows that the keys point at, as one level or none.
func levelOf(tx *pipeline.Tx, relation *schema.Relationship, keys change.KeySet) ([]level, error) {
	table, err := tx.Table(relation.FieldSchema)
	if err != nil || len(keys) == 0 {
		return nil, err
	}
	_, referred := meta.ForeignKey(relation)
	return []level{{table: table, by: referred, keys: keys.Sorted()}}, nil
}

func (l level) rules() *rules {
	if r, ok := l.table.Rules(pipeline.Timestampable).(*rules); ok {
		return r
	}
	return &rules{}
}

// visible keeps deleted rows out of the chain, as out of any update.
func (l level) visible(tx *pipeline.Tx) []clause.Expression {
	if l.unscoped {
		return nil
	}
	return tx.Live(l.table)
}

func (l level) read(tx *pipeline.Tx, fields []*schema.Field, reading pipeline.Reading) ([]change.Tuple, error) {
	return tx.SelectIn(pipeline.Query{Table: l.table, Fields: fields, Where: l.visible(tx), Reading: reading}, l.by, l.keys)
}

// climb returns the levels and all above them. A row comes up once, so a cycle ends.
func climb(tx *pipeline.Tx, levels []level, reading pipeline.Reading, unscoped bool) ([]level, error) {
	levels = slices.Clone(levels)
	type followed struct {
		relation *schema.Relationship
		key      string
	}
	seen := map[followed]bool{}
	for i := 0; i < len(levels); i++ {
		levels[i].unscoped = levels[i].unscoped || unscoped
		for _, relation := range levels[i].rules().touches {
			holding, _ := meta.ForeignKey(relation)
			found, err := levels[i].read(tx, holding, reading)
			if err != nil {
				return nil, err
			}
			keys := change.KeySet{}
			for _, key := range found {
				if step := (followed{relation, key.ID()}); !seen[step] {
					seen[step] = true
					keys.Add(key)
				}
			}
			above, err := levelOf(tx, relation, keys)
			if err != nil {
				return nil, err
			}
			levels = append(levels, above...)
		}
	}
	return levels, nil
}

// lockChain locks from the top down, which is the order of a cascade and of a
// parent that saves its children. Going up would deadlock with both. Deleted
// rows are locked too, as they may be restored meanwhile.
func lockChain(tx *pipeline.Tx, start []level) ([]level, error) {
	levels, err := climb(tx, start, pipeline.Snapshot, true)
	for _, l := range slices.Backward(levels) {
		if err == nil {
			_, err = l.read(tx, l.by, pipeline.ForUpdate)
		}
	}
	return levels, err
}

// lockOwnChain is lockChain for rows that may change parents until they are held.
func lockOwnChain(tx *pipeline.Tx, start []level) error {
	if len(start[0].rules().touches) == 0 || tx.Dialect.SingleWriter() {
		_, err := lockChain(tx, start)
		return err
	}
	return tx.Chase(func() (bool, error) {
		held, err := lockChain(tx, start)
		if err != nil {
			return false, err
		}
		now, err := climb(tx, start, pipeline.Snapshot, true)
		return within(now, held), err
	})
}

// within reports whether the other levels have every row of the levels.
func within(levels, others []level) bool {
	type row struct{ table, key string }
	known := map[row]bool{}
	for _, l := range others {
		for _, key := range l.keys {
			known[row{l.table.Name, key.ID()}] = true
		}
	}
	return !slices.ContainsFunc(levels, func(l level) bool {
		return slices.ContainsFunc(l.keys, func(key change.Tuple) bool { return !known[row{l.table.Name, key.ID()}] })
	})
}

// stampChain moves the update stamps of the levels and of all above them. The
// given structs get their new stamps, as do those of enclosing writes.
func stampChain(tx *pipeline.Tx, start []level, structs []reflect.Value) error {
	levels, err := climb(tx, start, pipeline.ForUpdate, false)
	if err != nil {
		return err
	}
	for _, l := range levels {
		if err := l.stamp(tx, structs); err != nil {
			return err
		}
	}
	return nil
}

func (l level) stamp(tx *pipeline.Tx, structs []reflect.Value) error {
	fields := l.updateStamps()
	if len(fields) == 0 {
		return nil
	}
	set := make(clause.Set, len(fields))
	for i, field := range fields {
		set[i] = clause.Assignment{Column: clause.Column{Name: field.DBName}, Value: tx.Precision.Instant(field, tx.Now())}
	}
	if _, err := tx.UpdateIn(l.table, set, l.by, l.keys, l.visible(tx)...); err != nil {
		return err
	}
	for _, row := range l.among(tx, slices.Concat(structs, tx.Enclosing(l.table.Schema))) {
		for _, field := range fields {
			if err := tx.Store(row, field.Field, tx.Precision.Instant(field, tx.Now())); err != nil {
				return err
			}
		}
	}
	return nil
}

// updateStamps are the tagged on:update stamps and those that GORM keeps. A
// stamp that is set once was set when its row was created.
func (l level) updateStamps() []meta.TimeField {
	var fields []meta.TimeField
	for _, s := range l.rules().stamps {
		if s.on == onUpdate && !s.once {
			fields = append(fields, s.TimeField)
		}
	}
	for _, name := range l.table.Schema.DBNames {
		if field := l.table.Schema.FieldsByDBName[name]; field.AutoUpdateTime > 0 && !l.table.Owns(field) {
			fields = append(fields, meta.AutoTimeField(field))
		}
	}
	return fields
}

// among returns the structs that stand for rows of this level.
func (l level) among(tx *pipeline.Tx, structs []reflect.Value) []reflect.Value {
	ids := make(map[string]bool, len(l.keys))
	for _, key := range l.keys {
		ids[key.ID()] = true
	}
	return slices.DeleteFunc(structs, func(row reflect.Value) bool {
		return row.Type() != l.table.Schema.ModelType || !ids[change.TupleOf(tx.DB.Statement.Context, l.by, row).ID()]
	})
}

// HeldParents implements pipeline.ParentHolder.
func (r *rules) HeldParents() []*schema.Schema {
	parents := make([]*schema.Schema, len(r.touches))
	for i, relation := range r.touches {
		parents[i] = relation.FieldSchema
	}
	return parents
}
