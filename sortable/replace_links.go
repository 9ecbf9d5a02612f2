package sortable

import (
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// lockList takes at once the locks that the writes to the links will need.
func (r *replacement) lockList() error {
	locks := lock.NewSet(r.table.Table)
	s := r.in(r.tx, r.table)
	l := new(lists).of(r.ranking, r.groupOf(r.owner, r.ownerValues))
	if !r.numbering.locksListsFirst() {
		order := clause.Expr{SQL: "ORDER BY ?", Vars: []any{sqltext.List(meta.Columns(clause.CurrentTable, r.table.Key()))}}
		if _, err := r.tx.Select(store.Query{Table: r.table, Fields: r.table.Key(), Where: store.Holds(r.group, l.Group), Tail: order, Reading: store.ForUpdate}); err != nil {
			return err
		}
	}
	s.lockLists(locks, []*list{l})
	r.tx.ShareParents(locks, r.table, r.target, func() []change.Tuple { return r.targetValues })
	return r.tx.Lock(locks)
}

// storedLink is one of the owner's links.
type storedLink struct {
	key, target change.Tuple
	live        bool
}

// readLinks returns the owner's links, the live ones first.
func (r *replacement) readLinks() ([]storedLink, error) {
	key := r.table.Key()
	var markers []*schema.Field
	if r.table.Liveness != nil {
		markers = r.table.Liveness.Markers()
	}
	rows, err := r.tx.Select(store.Query{
		Index: meta.ColumnNames(r.owner),
		Table: r.table, Fields: slices.Concat(r.target, key, markers), Where: store.Holds(r.owner, r.ownerValues), Reading: store.UnderLock,
	})
	if err != nil {
		return nil, err
	}
	var alive, deleted []storedLink
	for _, row := range rows {
		stored := storedLink{key: row[len(r.target):][:len(key)], target: row[:len(r.target)]}
		if stored.live = markers == nil || r.table.Liveness.IsLive(r.tx.DB, row[len(r.target)+len(key):]); stored.live {
			alive = append(alive, stored)
		} else {
			deleted = append(deleted, stored)
		}
	}
	return append(alive, deleted...), r.targetIDs.Add(change.Leading(rows, len(r.target))...)
}

// matchLinks leaves one live link for each target, and no other that shows.
func (r *replacement) matchLinks() error {
	stored, err := r.readLinks()
	if err != nil {
		return err
	}
	lacking := make(map[string]bool, len(r.targetValues))
	for _, target := range r.targetValues {
		lacking[r.targetIDs.ID(target)] = true
	}
	var unwanted []storedLink
	var returning []change.Tuple
	for _, link := range stored {
		switch wanted := lacking[r.targetIDs.ID(link.target)]; {
		case link.live && !wanted:
			unwanted = append(unwanted, link)
		case !link.live && wanted:
			returning = append(returning, link.key)
		}
		delete(lacking, r.targetIDs.ID(link.target))
	}
	surplus, err := r.withoutDeletedTargets(unwanted)
	if err != nil {
		return err
	}
	if err := r.writeLinks(surplus, func(db *gorm.DB) *gorm.DB { return db.Delete(db.Statement.Model) }); err != nil {
		return err
	}
	if err := r.writeLinks(returning, r.restore); err != nil {
		return err
	}
	return r.addLinks(lacking)
}

// withoutDeletedTargets returns the keys of the links, but for those to a
// soft-deleted target. The caller can neither see nor name such a target, and
// its restore must find the link.
func (r *replacement) withoutDeletedTargets(links []storedLink) ([]change.Tuple, error) {
	table, deleted := r.targetTable, map[string]bool{}
	if table.Liveness != nil && !r.tx.DB.Statement.Unscoped {
		targets := make([]change.Tuple, len(links))
		for i, link := range links {
			targets[i] = link.target
		}
		rows, err := r.tx.SelectIn(store.Query{Table: table, Fields: slices.Concat(r.targetKey, table.Liveness.Markers())}, r.targetKey, targets)
		if err == nil {
			err = r.targetIDs.Add(change.Leading(rows, len(r.targetKey))...)
		}
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			deleted[r.targetIDs.ID(row[:len(r.targetKey)])] = !table.Liveness.IsLive(r.tx.DB, row[len(r.targetKey):])
		}
	}
	var keys []change.Tuple
	for _, link := range links {
		if !deleted[r.targetIDs.ID(link.target)] {
			keys = append(keys, link.key)
		}
	}
	return keys, nil
}

func (r *replacement) writeLinks(keys []change.Tuple, write func(*gorm.DB) *gorm.DB) error {
	if len(keys) == 0 {
		return nil
	}
	db := r.fresh(r.table).Model(reflect.New(r.table.Schema.ModelType).Interface())
	return write(db.Where(r.table.In(r.table.Key(), keys...))).Error
}

// restore gives links the markers of a new row.
func (r *replacement) restore(db *gorm.DB) *gorm.DB {
	markers := map[string]any{}
	for _, field := range r.table.Liveness.Markers() {
		markers[field.DBName] = reflect.Zero(field.FieldType).Interface()
	}
	return db.Unscoped().Updates(markers)
}

func (r *replacement) addLinks(lacking map[string]bool) error {
	var links []reflect.Value
	columns := slices.Concat(r.owner, r.target)
	for _, target := range r.targetValues {
		if !lacking[r.targetIDs.ID(target)] {
			continue
		}
		row := reflect.New(r.table.Schema.ModelType).Elem()
		for i, value := range slices.Concat(r.ownerValues, target) {
			if err := value.Store(r.ctx, columns[i], row); err != nil {
				return err
			}
		}
		links = append(links, row)
	}
	return r.create(r.table, links)
}

// orderLinks puts the links in the order of their targets.
func (r *replacement) orderLinks() error {
	if len(r.targets) < 2 {
		return nil
	}
	stored, err := r.readLinks()
	if err != nil {
		return err
	}
	keys := make(map[string]change.Tuple, len(stored))
	for _, link := range stored {
		if link.live {
			keys[r.targetIDs.ID(link.target)] = link.key
		}
	}
	c := &command{ranking: r.ranking, table: r.table, decide: inOneList(permute)}
	for _, target := range r.targetValues {
		if key, found := keys[r.targetIDs.ID(target)]; found {
			c.keys = append(c.keys, key)
		}
	}
	return c.run(r.tx.Internal(r.table))
}
