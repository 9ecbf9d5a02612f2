package timestampable

import (
	"reflect"
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// level is some rows of one table in a chain of touches.
type level struct {
	table    registry.Table
	by       []*schema.Field
	keys     []change.Tuple
	unscoped bool
	// below has the keys that climb found to have a parent in the same table.
	below change.KeySet
	// climbed has the keys of the rows whose parents climb has read.
	climbed change.KeySet
}

// pass is one of the two ways in which a write goes up its chain.
type pass struct {
	name     string
	reading  store.Reading
	unscoped bool
}

var (
	// toLock takes in deleted rows too, as they may be restored meanwhile.
	toLock  = pass{"lock", store.Snapshot, true}
	toStamp = pass{"stamp", store.ForUpdate, false}
)

// work names the pass over one row and all above it.
func (p pass) work(l level, key change.Tuple) string {
	return "touch " + p.name + " " + l.table.Name + " " + l.by[0].DBName + " " + key.ID()
}

// finish keeps the later writes of a cascade from going over the levels again.
func (p pass) finish(tx *store.Tx, levels []level) {
	for _, l := range levels {
		for _, key := range l.climbed {
			tx.Finish(p.work(l, key))
		}
	}
}

// levelOf returns the rows that the keys point at, as one level or none.
func levelOf(tx *store.Tx, from registry.Table, relation *schema.Relationship, keys change.KeySet) ([]level, error) {
	table, err := tx.Models.Related(from, relation.FieldSchema)
	if err != nil || len(keys) == 0 {
		return nil, err
	}
	_, referred := meta.ForeignKey(relation)
	return []level{{table: table, by: referred, keys: keys.Sorted()}}, nil
}

func (l level) rules() *rules {
	if r := registry.RulesOf[*rules](l.table); r != nil {
		return r
	}
	return &rules{}
}

// visible keeps deleted rows out of the chain, as out of any update.
func (l level) visible(tx *store.Tx) []clause.Expression {
	if l.unscoped {
		return nil
	}
	return tx.Live(l.table)
}

func (l level) read(tx *store.Tx, fields []*schema.Field, reading store.Reading) ([]change.Tuple, error) {
	return tx.SelectIn(store.Query{Table: l.table, Fields: fields, Where: l.visible(tx), Reading: reading}, l.by, l.keys)
}

// climb returns the levels and all above them. A row comes up once, so a cycle ends.
// It leaves out the rows that an earlier write of the same cascade has finished.
func climb(tx *store.Tx, levels []level, p pass) ([]level, error) {
	levels = slices.Clone(levels)
	type followed struct {
		relation *schema.Relationship
		key      string
	}
	seen := map[followed]bool{}
	for i := 0; i < len(levels); i++ {
		l := &levels[i]
		l.unscoped, l.below, l.climbed = l.unscoped || p.unscoped, change.KeySet{}, change.KeySet{}
		l.keys = slices.DeleteFunc(slices.Clone(l.keys), func(key change.Tuple) bool {
			return tx.FinishedEarlier(p.work(*l, key))
		})
		for _, relation := range levels[i].rules().touches {
			holding, _ := meta.ForeignKey(relation)
			found, err := levels[i].read(tx, slices.Concat(holding, levels[i].by), p.reading)
			if err != nil {
				return nil, err
			}
			keys := change.KeySet{}
			for _, row := range found {
				key := row[:len(holding)]
				levels[i].climbed.Add(row[len(holding):])
				if key.PointsAtRow() && relation.FieldSchema.ModelType == levels[i].table.Schema.ModelType {
					levels[i].below.Add(row[len(holding):])
				}
				if step := (followed{relation, key.ID()}); !seen[step] {
					seen[step] = true
					keys.Add(key)
				}
			}
			above, err := levelOf(tx, levels[i].table, relation, keys)
			if err != nil {
				return nil, err
			}
			levels = append(levels, above...)
		}
	}
	return levels, nil
}

// addLocks asks for the rows of the levels, as climb has left them.
func addLocks(locks *lock.Set, levels []level) {
	for _, l := range levels {
		tops := slices.DeleteFunc(slices.Clone(l.keys), func(key change.Tuple) bool { return l.below[key.ID()] != nil })
		locks.AddParents(lock.Parents{Table: l.table.Table, Columns: l.by, Keys: tops})
		locks.AddParents(lock.Parents{Table: l.table.Table, Columns: l.by, Keys: l.below.Sorted(), Below: true})
	}
}

// stampChain moves the update stamps of the levels and of all above them. The
// given structs get their new stamps, as do those of enclosing writes.
func stampChain(tx *store.Tx, start []level, structs []reflect.Value) error {
	levels, err := climb(tx, start, toStamp)
	if err != nil {
		return err
	}
	for _, l := range levels {
		if err := l.stamp(tx, structs); err != nil {
			return err
		}
	}
	toStamp.finish(tx, levels)
	return nil
}

func (l level) stamp(tx *store.Tx, structs []reflect.Value) error {
	stamps := l.updateStamps()
	if len(stamps) == 0 {
		return nil
	}
	rows, err := l.among(tx, slices.Concat(structs, tx.Enclosing(l.table.Schema)))
	if err != nil {
		return err
	}
	values := make([]change.Result, len(stamps))
	for i, stamp := range stamps {
		values[i].Field = stamp.Field
		if values[i].Value, _, err = stamp.valueIn(tx); err != nil {
			return err
		}
	}
	if err := tx.UpdateIn(l.table, values, l.by, l.keys, l.visible(tx)...); err != nil {
		return err
	}
	for _, row := range rows {
		for i, stamp := range stamps {
			if err := tx.Store(row, stamp.Field, values[i].Value); err != nil {
				return err
			}
		}
	}
	return nil
}

// updateStamps are the tagged on:update stamps and those that GORM keeps. A
// stamp that is set once was set when its row was created.
func (l level) updateStamps() []*stamp {
	var stamps []*stamp
	for _, s := range l.rules().stamps {
		if s.on == onUpdate && !s.once {
			stamps = append(stamps, s)
		}
	}
	for _, name := range l.table.Schema.DBNames {
		if field := l.table.Schema.FieldsByDBName[name]; field.AutoUpdateTime > 0 && !l.table.Owns(field) {
			stamps = append(stamps, &stamp{TimeField: meta.AutoTimeField(field)})
		}
	}
	return stamps
}

// among returns the structs that stand for rows of this level.
func (l level) among(tx *store.Tx, structs []reflect.Value) ([]reflect.Value, error) {
	structs = slices.DeleteFunc(structs, func(row reflect.Value) bool { return row.Type() != l.table.Schema.ModelType })
	keys := make([]change.Tuple, len(structs))
	for i, row := range structs {
		keys[i] = change.TupleOf(tx.DB.Statement.Context, l.by, row)
	}
	same, err := tx.Matcher(l.table, l.by, l.keys, keys)
	if err != nil {
		return nil, err
	}
	stamped := make(map[string]bool, len(l.keys))
	for _, key := range l.keys {
		stamped[same.ID(key)] = true
	}
	var found []reflect.Value
	for i, key := range keys {
		if stamped[same.ID(key)] {
			found = append(found, structs[i])
		}
	}
	return found, nil
}

// HeldParents implements registry.ParentHolder.
func (r *rules) HeldParents() []*schema.Schema {
	parents := make([]*schema.Schema, len(r.touches))
	for i, relation := range r.touches {
		parents[i] = relation.FieldSchema
	}
	return parents
}
