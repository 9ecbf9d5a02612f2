package admin

import (
	"net/http"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// scope is the rows that the request is about: live or deleted ones, and on a
// child route those of its parent.
func (r *request) scope(db *gorm.DB) *gorm.DB {
	m := r.model
	db = db.Model(m.blank())
	if r.fromTrash {
		// WithDeleted is for the joins: a deleted comment's article may be deleted too.
		db = db.Clauses(softdelete.WithDeleted(), softdelete.OnlyDeleted())
	}
	if m.parent != nil {
		// The inner join hides a live row whose parent's scheduled deletion has come.
		db = db.InnerJoins(m.relation.Name)
	}
	if r.parent.exists() {
		db = db.Where(clause.Eq{Column: own(m.parentKey()), Value: r.parent.id()})
	}
	return db
}

// including loads what the paths and the owner need, with no query per row.
func (r *request) including(db *gorm.DB, paths []fieldPath) *gorm.DB {
	if owner := r.model.owner; owner != nil {
		paths = append(slices.Clip(paths), *owner)
	}
	for _, p := range paths {
		switch {
		case p.many():
			db = r.preloading(db, p)
		case len(p.relations) > 0:
			db = db.Joins(p.relation())
		}
	}
	return db
}

// preloading loads the rows along a path that the user sees, in their order.
func (r *request) preloading(db *gorm.DB, p fieldPath) *gorm.DB {
	var names []string
	for _, relation := range p.relations {
		names = append(names, relation.Name)
		db = db.Preload(strings.Join(names, "."), func(db *gorm.DB) *gorm.DB {
			return inOrder(db).Where(r.seenThrough(relation, gorm.Expr("1 = 1")))
		})
	}
	return db
}

func inOrder(db *gorm.DB) *gorm.DB { return db.Clauses(sortable.Ordered()) }

// load returns all of the rows or an error: each must be in scope, and the user
// must have the right to each.
func (r *request) load(db *gorm.DB, right Right, keys []string, paths ...fieldPath) ([]record, error) {
	ids := make([]uint, len(keys))
	for i, key := range keys {
		ids[i] = parseID(key)
	}
	slices.Sort(ids)
	ids = slices.Compact(ids)

	query := r.including(r.scope(db), paths).Where(ids).Order(clause.OrderByColumn{Column: clause.PrimaryColumn})
	rows, err := findRecords(query, r.model.schema)
	if err != nil {
		return nil, err
	}
	for i, id := range ids {
		if i == len(rows) || rows[i].id() != id {
			return nil, r.explainMissing(db, right, id)
		}
	}
	for _, row := range rows {
		if !r.may(r.model, right, row) {
			return nil, web.Refuse(http.StatusForbidden, "You may do this only to %s that are yours or shared with you, and one is not.", r.model.plural())
		}
	}
	return rows, nil
}

func (r *request) loadOne(db *gorm.DB, right Right, key string, paths ...fieldPath) (record, error) {
	rows, err := r.load(db, right, []string{key}, paths...)
	if err != nil {
		return record{}, err
	}
	return rows[0], nil
}
