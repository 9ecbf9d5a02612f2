package change

import (
	"slices"
	"strings"

	"gorm.io/gorm/schema"
)

// Afresh returns the rows of an upsert as they were proposed, for a read to find the stored rows that they meet.
func (rs *Rows) Afresh() *Rows {
	fresh := &Rows{Plan: rs.Plan, stored: true}
	fresh.add(len(rs.all), func(i int, row *Row) { row.target, row.cells = rs.all[i].target, rs.all[i].cells })
	return fresh
}

// Meet says that a proposed row meets a stored one, which the upsert either updates or passes over.
func (r *Row) Meet(found Found, updates bool) {
	r.fill(found)
	r.skipped = !updates
}

// ProposedValues returns Proposed of each row.
func ProposedValues(rows []*Row, fields []*schema.Field) []Tuple {
	values := make([]Tuple, len(rows))
	for i, row := range rows {
		values[i] = row.Proposed(fields)
	}
	return values
}

// ConflictNames returns a lock name for each unique value that an upsert
// proposes for a new row, or with all for any row that it writes. With those
// locked, no other upsert can add the row meanwhile.
func (rs *Rows) ConflictNames(all bool) []string {
	if rs.upsert == nil {
		return nil
	}
	var names []string
	var folder Folder
	for _, key := range rs.upsert.keys {
		fields := slices.SortedFunc(slices.Values(key.Fields), func(a, b *schema.Field) int {
			return strings.Compare(a.DBName, b.DBName)
		})
		for _, row := range rs.all {
			if values, ok := row.ConflictValues(ConflictKey{Fields: fields}); ok && (!row.Exists() || all && !rs.upsert.DoNothing) {
				names = append(names, "key "+fields[0].DBName+folder.Fold(values))
			}
		}
	}
	return names
}

// SkipRepeats finds the rows that meet an earlier row of the same upsert.
func (rs *Rows) SkipRepeats(equal Equality) error {
	seen, same := map[string]bool{}, make([]func(Tuple) string, len(rs.upsert.keys))
	for i, key := range rs.upsert.keys {
		var err error
		if same[i], err = equal(key.Fields, ProposedValues(rs.all, key.Fields)); err != nil {
			return err
		}
	}
	for _, row := range rs.all {
		var ids []string
		if row.Exists() {
			ids = append(ids, "stored "+row.Key().ID())
		}
		for i, key := range rs.upsert.keys {
			if values, ok := row.ConflictValues(key); ok && !row.Exists() && len(key.Where) == 0 {
				ids = append(ids, string(rune('a'+i))+same[i](values))
			}
		}
		if !slices.ContainsFunc(ids, func(id string) bool { return seen[id] }) {
			for _, id := range ids {
				seen[id] = true
			}
			continue
		}
		if !rs.upsert.DoNothing {
			return rs.Unsupported("an upsert that has the same row twice (pass each row once)")
		}
		row.skipped = true
	}
	return nil
}

// ConflictValues returns the row's proposed values for a key. It is false
// where they cannot conflict: being NULL, left to the database, or a slug that is
// yet to be built.
func (r *Row) ConflictValues(key ConflictKey) (Tuple, bool) {
	values := r.Proposed(key.Fields)
	for i, value := range values {
		if isText(value) && value.IsZero() && r.write.Table.Owns(key.Fields[i]) {
			return values, false
		}
	}
	return values, values.Complete()
}

// Proposed returns the row's values in the INSERT.
func (r *Row) Proposed(fields []*schema.Field) Tuple {
	return Tuple{}.Refill(fields, func(field *schema.Field) Value {
		value, origin := r.proposed(field)
		if origin == Absent && field.DefaultValueInterface != nil {
			return ValueOf(r.write.ctx(), field, field.DefaultValueInterface)
		}
		return r.write.columns.Stored(field, value)
	})
}
