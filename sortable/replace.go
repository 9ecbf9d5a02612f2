package sortable

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// Replace makes an ordered many-to-many hold exactly the targets, in their
// order. Link rows that survive keep their other columns, and a soft-deleted one
// is brought back. A link to a soft-deleted target stays for that target's
// restore, unless db is Unscoped. The link model needs a position that is
// grouped by the owner.
//
// owner is a pointer to a model with its key set, and its field gets the
// targets. targets is a slice of the related model, or nil for none. One with no
// key is created, and the others are not saved. An unknown one gives
// gorm.ErrRecordNotFound, and a repeated one gorm.ErrInvalidValue.
func Replace(db *gorm.DB, owner any, relation string, targets any) error {
	call, err := pipeline.For(db, behaviorName)
	if err != nil {
		return err
	}
	r := &replacement{call: call}
	if r.row, err = call.RowOf(owner); err != nil {
		return err
	}
	if r.link, err = orderedRelation(call, r.row.Table, relation); err != nil {
		return err
	}
	if r.targetTable, err = call.Models.Related(r.row.Table, r.relation.FieldSchema); err != nil {
		return err
	}
	if r.targets, err = targetStructs(r.relation.FieldSchema, targets); err != nil {
		return err
	}
	err = call.Transact(r.table, func(tx *store.Tx) error {
		r.tx, r.ctx, r.targetValues = tx, tx.DB.Statement.Context, nil
		for _, step := range []func() error{r.findOwner, r.findTargets, r.lockList, r.matchLinks, r.orderLinks} {
			if err := step(); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return r.fillOwner()
}

// replacement is one call of Replace.
type replacement struct {
	*link
	call        pipeline.Call
	row         pipeline.Row
	targets     []reflect.Value
	targetTable registry.Table

	tx  *store.Tx
	ctx context.Context
	// ownerValues and targetValues are what links hold in their columns.
	ownerValues  change.Tuple
	targetValues []change.Tuple
	// targetIDs knows those, and the targets of the stored links.
	targetIDs *store.Matcher
}

func orderedRelation(call pipeline.Call, owner registry.Table, name string) (*link, error) {
	model := owner.Schema
	relation := relationNamed(model, name)
	if relation == nil || relation.JoinTable == nil {
		return nil, fmt.Errorf("sortable: %s has no many-to-many relation %q: %w",
			model.Name, name, gorm.ErrUnsupportedRelation)
	}
	k, err := linkOf(call.Models, call.DB, owner, relation)
	if k == nil && err == nil {
		err = fmt.Errorf("sortable: %s.%s is not ordered (give SetupJoinTable a link model whose position is grouped by the owner): %w", model.Name, name, ErrUnsupported)
	}
	if err != nil {
		return nil, err
	}
	if len(k.table.Key()) == 0 {
		return nil, noKey(k.table.Schema)
	}
	if _, given := on.Get(call.DB); given {
		_, err = chosenRanking(call.DB, k.table)
	}
	return k, err
}

func targetStructs(model *schema.Schema, targets any) ([]reflect.Value, error) {
	if targets == nil {
		return nil, nil
	}
	items := reflect.Indirect(reflect.ValueOf(targets))
	structs := change.Structs(model, items)
	if items.Kind() != reflect.Slice || len(structs) != items.Len() {
		return nil, fmt.Errorf("sortable: the targets are a %T, not a slice of %s without nil: %w",
			targets, model.Name, gorm.ErrInvalidValue)
	}
	for i, target := range structs {
		if !target.CanAddr() {
			structs[i] = reflect.New(model.ModelType).Elem()
			structs[i].Set(target)
		}
	}
	return structs, nil
}

// fresh is an ordinary session in the transaction, without the caller's
// conditions, which are about the owner.
func (r *replacement) fresh(table registry.Table) *gorm.DB {
	db := r.tx.DB.Session(&gorm.Session{NewDB: true, Initialized: true})
	if db.Statement.Unscoped = false; table.Name != table.Schema.Table {
		return db.Table(table.Name)
	}
	return db
}

func (r *replacement) findOwner() error {
	table := r.row.Table
	var count int64
	err := r.tx.Session().Model(reflect.New(table.Schema.ModelType).Interface()).Where(table.In(table.Key(), r.row.Key)).Count(&count).Error
	if err != nil {
		return err
	}
	added, err := r.call.UpdateConditions(table)
	if err != nil {
		return err
	}
	found, err := r.tx.SelectIn(store.Query{Table: table, Fields: r.ownerKey, Where: added, Reading: store.AsParent}, table.Key(), []change.Tuple{r.row.Key})
	if err != nil {
		return err
	}
	if count == 0 || len(found) == 0 {
		return notFound(table.Schema, r.row.Key)
	}
	r.ownerValues = found[0]
	return nil
}

// findTargets creates the targets that have no key, and checks the others.
func (r *replacement) findTargets() error {
	table := r.targetTable
	var given []change.Tuple
	var unsaved []reflect.Value
	for _, target := range r.targets {
		if key := change.TupleOf(r.ctx, r.targetKey, target); slices.ContainsFunc(key, func(v change.Value) bool { return !v.IsZero() }) {
			given = append(given, key)
		} else {
			unsaved = append(unsaved, target)
		}
	}
	added, err := r.call.QueryConditions(table)
	if err != nil {
		return err
	}
	found, err := r.tx.SelectIn(store.Query{Table: table, Fields: r.targetKey, Where: append(added, r.tx.Live(table)...)}, r.targetKey, given)
	if err != nil {
		return err
	}
	if err := requireAll(r.tx, table, r.targetKey, given, found); err != nil {
		return err
	}
	// Storing the keys has a rollback take the generated ones away again.
	for _, target := range unsaved {
		for _, field := range r.targetKey {
			if err := r.tx.Store(target, field, change.Value{}); err != nil {
				return err
			}
		}
	}
	if err := r.create(table, unsaved); err != nil {
		return err
	}
	for _, target := range r.targets {
		r.targetValues = append(r.targetValues, change.TupleOf(r.ctx, r.targetKey, target))
	}
	if r.targetIDs, err = r.tx.Matcher(table, r.targetKey, r.targetValues); err != nil {
		return err
	}
	seen := make(map[string]bool, len(r.targetValues))
	for _, key := range r.targetValues {
		if seen[r.targetIDs.ID(key)] {
			return givenTwice(table.Schema, key)
		}
		seen[r.targetIDs.ID(key)] = true
	}
	return nil
}

func (r *replacement) create(table registry.Table, structs []reflect.Value) error {
	return store.InParts(r.tx, structs, len(table.Schema.DBNames), func(part []reflect.Value) error {
		rows := table.Schema.MakeSlice().Elem()
		for _, row := range part {
			rows = reflect.Append(rows, row.Addr())
		}
		return r.fresh(table).Create(rows.Interface()).Error
	})
}

// fillOwner puts the targets in the owner's field.
func (r *replacement) fillOwner() error {
	field := r.relation.Field
	all := reflect.MakeSlice(field.IndirectFieldType, len(r.targets), len(r.targets))
	for i, target := range r.targets {
		if all.Index(i).Kind() == reflect.Pointer {
			target = target.Addr()
		}
		all.Index(i).Set(target)
	}
	return field.Set(r.ctx, r.row.Struct, all.Interface())
}
