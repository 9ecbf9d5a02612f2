package change

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// upsert is what an INSERT does with the rows that exist already.
type upsert struct {
	clause.OnConflict
	// withoutColumns is an UpdateAll that GORM has turned into DoNothing, for lack of a column to update.
	withoutColumns *clause.OnConflict
	// ignore marks INSERT IGNORE and its kin, which have no ON CONFLICT clause.
	ignore bool
	keys   []ConflictKey
}

// ConflictKey is a unique key by which a proposed row can meet a stored one.
type ConflictKey struct {
	Fields []*schema.Field
	Where  []clause.Expression
}

// resolveConflictKeys works out which unique keys the upsert reacts to.
func (r *Request) resolveConflictKeys() error {
	u := r.upsert
	if u.keys != nil {
		return nil
	}
	u.keys = []ConflictKey{}
	anyKey := r.Table.dialect.Inserts().UpsertsOnAnyKey()
	switch {
	case u.OnConstraint != "" && !anyKey:
		i := slices.IndexFunc(r.Table.Uniques, func(key meta.Unique) bool { return key.Name == u.OnConstraint })
		if i < 0 {
			return r.Unsupported("the model does not declare the constraint %q (name its Columns instead)",
				u.OnConstraint)
		}
		u.addKey(r.Table.Uniques[i])
		return nil
	case len(u.Columns) > 0:
		if err := r.addTargetKey(); err != nil || !anyKey {
			return err
		}
	}
	for _, key := range r.Table.Uniques {
		// A slug or position is made to fit, so it meets no other row unless
		// the caller names it as the target.
		if !slices.ContainsFunc(key.Fields, func(f *schema.Field) bool { return r.Table.Owns(f) && !f.PrimaryKey }) {
			u.addKey(key)
		}
	}
	return nil
}

func (r *Request) addTargetKey() error {
	target := ConflictKey{Where: r.upsert.TargetWhere.Exprs}
	for _, column := range r.upsert.Columns {
		field := r.field(column.Name)
		if field == nil {
			return r.Unsupported("the conflict target %q is no field (name columns of the model)", column.Name)
		}
		target.Fields = append(target.Fields, field)
	}
	if key, found := r.partialKey(target.Fields); found && len(target.Where) == 0 {
		r.upsert.addKey(key)
		return nil
	}
	r.upsert.keys = append(r.upsert.keys, target)
	return nil
}

// partialKey finds the partial index on these fields, if they have no full one.
func (r *Request) partialKey(fields []*schema.Field) (partial meta.Unique, found bool) {
	for _, key := range r.Table.Uniques {
		if !SameFields(key.Fields, fields) {
			continue
		}
		if key.Where == "" {
			return meta.Unique{}, false
		}
		partial, found = key, true
	}
	return partial, found
}

func (u *upsert) addKey(unique meta.Unique) {
	key := ConflictKey{Fields: unique.Fields}
	if unique.Where != "" {
		key.Where = []clause.Expression{clause.Expr{SQL: unique.Where}}
	}
	if !slices.ContainsFunc(u.keys, func(k ConflictKey) bool { return SameFields(k.Fields, key.Fields) }) {
		u.keys = append(u.keys, key)
	}
}

// SameFields reports whether two lists have the same fields, in any order.
func SameFields(a, b []*schema.Field) bool {
	return len(a) == len(b) && !slices.ContainsFunc(a, func(f *schema.Field) bool { return !slices.Contains(b, f) })
}

// Conflict returns the ON CONFLICT clause of an upsert, as the database understands it.
func (r *Request) Conflict() (conflict clause.OnConflict, isUpsert bool) {
	if r.upsert == nil {
		return conflict, false
	}
	return r.upsert.OnConflict, true
}

// ConflictKeys returns the unique keys by which the upsert's rows can meet stored ones.
func (r *Request) ConflictKeys() ([]ConflictKey, error) {
	err := r.resolveConflictKeys()
	return r.upsert.keys, err
}
