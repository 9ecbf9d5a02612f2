package change

import (
	"slices"
	"strings"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// upsert is what an INSERT does with the rows that exist already.
type upsert struct {
	clause.OnConflict
	// ignore marks INSERT IGNORE and its kin, which have no ON CONFLICT clause.
	ignore bool
	keys   []conflictKey
}

// conflictKey is a unique key by which a proposed row can meet a stored one.
type conflictKey struct {
	fields []*schema.Field
	where  []clause.Expression
}

// decodeUpsert reads the ON CONFLICT clause, which GORM has by now expanded
// from the one that the caller wrote.
func (w *Write) decodeUpsert(written clause.OnConflict) error {
	verb, _ := w.stmt.Clauses["INSERT"].Expression.(clause.Insert)
	conflict, present := w.stmt.Clauses["ON CONFLICT"]
	expanded, understood := conflict.Expression.(clause.OnConflict)
	switch modifier := strings.ToUpper(verb.Modifier); {
	case verb.Table.Name != "" && verb.Table.Name != w.Table.Name:
		return w.Unsupported("clause.Insert with another table (use db.Table)")
	case strings.Contains(modifier, "REPLACE"):
		return w.Unsupported("INSERT %s deletes rows unseen (use clause.OnConflict)", verb.Modifier)
	case present && !understood:
		return w.Unsupported("a hand-built ON CONFLICT clause (use clause.OnConflict)")
	case present:
		w.upsert = &upsert{OnConflict: expanded}
	case strings.Contains(modifier, "IGNORE"):
		w.upsert = &upsert{OnConflict: clause.OnConflict{DoNothing: true}, ignore: true}
	default:
		return nil
	}

	u := w.upsert
	if w.Table.Dialect.Inserts().UpsertsOnAnyKey() {
		u.DoNothing, u.Where, u.TargetWhere = len(u.DoUpdates) == 0, clause.Where{}, clause.Where{}
	}
	if u.DoNothing {
		u.DoUpdates, u.Where = nil, clause.Where{}
	}
	// Where some rows may be passed over, only a read can tell which of them
	// the returned keys belong to.
	if len(w.Rows) > 1 && len(w.Table.Key()) > 0 && (u.DoNothing || len(u.Where.Exprs) > 0) {
		w.Need()
	}
	if u.DoNothing {
		return nil
	}
	w.addAssignments(written.DoUpdates, Named)
	for _, a := range u.DoUpdates[len(written.DoUpdates):] {
		origin := w.insert.origin
		if _, isColumn := a.Value.(clause.Column); !isColumn {
			origin = Automatic
		}
		w.addAssignments(clause.Set{a}, origin)
	}
	if u.UpdateAll {
		w.carryStamps()
	}
	return nil
}

// carryStamps has UpdateAll treat tagged stamps like any other column.
func (w *Write) carryStamps() {
	for _, field := range w.stamps() {
		if _, origin := w.Assignment(field); origin == Named {
			continue
		}
		w.Drop(field)
		if field.Updatable && slices.Contains(w.insert.fields, field) {
			w.addAssignments(clause.AssignmentColumns([]string{field.DBName}), w.insert.origin)
		}
	}
}

// UpdatesAll reports whether the write is an upsert with UpdateAll.
func (w *Write) UpdatesAll() bool { return w.upsert != nil && w.upsert.UpdateAll }

// resolveConflictKeys works out which unique keys the upsert reacts to.
func (w *Write) resolveConflictKeys() error {
	u := w.upsert
	if u.keys != nil {
		return nil
	}
	u.keys = []conflictKey{}
	anyKey := w.Table.Dialect.Inserts().UpsertsOnAnyKey()
	switch {
	case u.OnConstraint != "" && !anyKey:
		i := slices.IndexFunc(w.Table.Uniques, func(key meta.Unique) bool { return key.Name == u.OnConstraint })
		if i < 0 {
			return w.Unsupported("the model does not declare the constraint %q (name its Columns instead)", u.OnConstraint)
		}
		u.addKey(w.Table.Uniques[i])
		return nil
	case len(u.Columns) > 0:
		if err := w.addTargetKey(); err != nil || !anyKey {
			return err
		}
	}
	for _, key := range w.Table.Uniques {
		// A slug or position is made to fit, so it meets no other row unless
		// the caller names it as the target.
		if !slices.ContainsFunc(key.Fields, func(f *schema.Field) bool { return w.Table.Owns(f) && !f.PrimaryKey }) {
			u.addKey(key)
		}
	}
	return nil
}

func (w *Write) addTargetKey() error {
	target := conflictKey{where: w.upsert.TargetWhere.Exprs}
	for _, column := range w.upsert.Columns {
		field := w.field(column.Name)
		if field == nil {
			return w.Unsupported("the conflict target %q is no field (name columns of the model)", column.Name)
		}
		target.fields = append(target.fields, field)
	}
	if key, found := w.partialKey(target.fields); found && len(target.where) == 0 {
		w.upsert.addKey(key)
		return nil
	}
	w.upsert.keys = append(w.upsert.keys, target)
	return nil
}

// partialKey finds the partial index on these fields, if they have no full one.
func (w *Write) partialKey(fields []*schema.Field) (partial meta.Unique, found bool) {
	for _, key := range w.Table.Uniques {
		if !sameFields(key.Fields, fields) {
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
	key := conflictKey{fields: unique.Fields}
	if unique.Where != "" {
		key.where = []clause.Expression{clause.Expr{SQL: unique.Where}}
	}
	if !slices.ContainsFunc(u.keys, func(k conflictKey) bool { return sameFields(k.fields, key.fields) }) {
		u.keys = append(u.keys, key)
	}
}

func sameFields(a, b []*schema.Field) bool {
	return len(a) == len(b) && !slices.ContainsFunc(a, func(f *schema.Field) bool { return !slices.Contains(b, f) })
}

// conflictValues returns the row's proposed values for a key. It is false
// where they cannot conflict: being NULL, left to the database, or a slug that is
// yet to be built.
func (r *Row) conflictValues(key conflictKey) (Tuple, bool) {
	values := r.proposedValues(key.fields)
	for i, value := range values {
		if isText(value) && value.IsZero() && r.write.Table.Owns(key.fields[i]) {
			return values, false
		}
	}
	return values, values.Complete()
}

func (r *Row) proposedValues(fields []*schema.Field) Tuple {
	return Tuple{}.Refill(fields, func(field *schema.Field) Value {
		value, origin := r.proposed(field)
		if origin == Absent && field.DefaultValueInterface != nil {
			return ValueOf(r.write.ctx(), field, field.DefaultValueInterface)
		}
		return r.write.columns.Stored(field, value)
	})
}

// proposeStored copies some of a stored row's values into the upsert's VALUES. The
// upsert does not assign those columns, so they stay as they are.
func (r *Row) proposeStored() {
	w, key := r.write, r.write.Table.Key()
	// A database checks constraints before it looks for the conflict. An empty stamp,
	// slug or position would fail NOT NULL or CHECK.
	fields := slices.DeleteFunc(slices.Clone(w.Table.Owned), func(field *schema.Field) bool {
		given, _ := r.proposed(field)
		return !given.IsZero() || !slices.Contains(w.read, field) || r.Written(field)
	})
	// MySQL tries the primary key first. Without it, a stale slug could match another row.
	if w.Table.Dialect.Inserts().UpsertsOnAnyKey() && !slices.ContainsFunc(key, r.Written) {
		fields = append(fields, key...)
	}
	for _, field := range fields {
		if stored := r.Old(field); field.Creatable && !stored.IsNull() {
			r.setCell(field, stored.bound)
		}
	}
}

// ConflictNames returns a lock name for each unique value that an upsert
// proposes for a new row, or with all for any row that it writes. With those
// locked, no other upsert can add the row meanwhile.
func (w *Write) ConflictNames(all bool) []string {
	if w.upsert == nil {
		return nil
	}
	var names []string
	var folder Folder
	for _, key := range w.upsert.keys {
		fields := slices.SortedFunc(slices.Values(key.fields), func(a, b *schema.Field) int { return strings.Compare(a.DBName, b.DBName) })
		for _, row := range w.Rows {
			if values, ok := row.conflictValues(conflictKey{fields: fields}); ok && (!row.Exists() || all && !w.upsert.DoNothing) {
				names = append(names, "key "+fields[0].DBName+folder.Fold(values))
			}
		}
	}
	return names
}

// skipRepeats finds the rows that meet an earlier row of the same upsert.
func (w *Write) skipRepeats() error {
	seen, same := map[string]bool{}, make([]*Matcher, len(w.upsert.keys))
	for i, key := range w.upsert.keys {
		same[i] = w.matcher(key.fields)
		if err := same[i].Add(proposedKeys(w.Rows, key)...); err != nil {
			return err
		}
	}
	for _, row := range w.Rows {
		var ids []string
		if row.Exists() {
			ids = append(ids, "stored "+row.Key().ID())
		}
		for i, key := range w.upsert.keys {
			if values, ok := row.conflictValues(key); ok && !row.Exists() && len(key.where) == 0 {
				ids = append(ids, string(rune('a'+i))+same[i].ID(values))
			}
		}
		if !slices.ContainsFunc(ids, func(id string) bool { return seen[id] }) {
			for _, id := range ids {
				seen[id] = true
			}
			continue
		}
		if !w.upsert.DoNothing {
			return w.Unsupported("an upsert that has the same row twice (pass each row once)")
		}
		row.skipped = true
	}
	return nil
}
