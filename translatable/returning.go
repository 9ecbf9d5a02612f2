package translatable

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// planReturning looks at a RETURNING on stored rows. It would put the default
// text in the caller's structs, whose next Save would take it for a translation.
func (wr *writing) planReturning() error {
	w, stmt := wr.w, wr.w.DB.Statement
	returning, present := stmt.Clauses["RETURNING"].Expression.(clause.Returning)
	if !present || !w.Asked.Alters() || !slices.Contains(stmt.BuildClauses, "RETURNING") {
		return nil
	}
	isReturned := func(f *schema.Field) bool {
		return len(returning.Columns) == 0 || slices.ContainsFunc(returning.Columns, func(c clause.Column) bool {
			return c.Name == "*" || c.Name == f.DBName
		})
	}
	for _, f := range wr.columns {
		if isReturned(f) {
			wr.returned = append(wr.returned, f)
		}
	}
	wr.returns = len(wr.returned) > 0 || w.Asked.Assigns(wr.columns...)
	keyless := slices.ContainsFunc(w.Table.Key(), func(f *schema.Field) bool { return !isReturned(f) })
	if len(wr.returned) > 0 && keyless && w.Kind != change.Create && !w.Asked.Single() {
		return w.Asked.Unsupported("RETURNING a translated column of several rows without their key (add the key's columns)")
	}
	return nil
}

// translateReturning gives the structs their locale's text once RETURNING has
// filled them.
func (wr *writing) translateReturning() {
	w := wr.w
	var keys, shown []change.Tuple
	for _, e := range wr.entries {
		if !e.active || !e.Exists() {
			continue
		}
		keys, shown = append(keys, e.News(w.Table.Key())), append(shown, e.News(wr.returned))
		if w.Kind == change.Update && e.Locale != "" {
			wr.keepInStatement(e)
		}
	}
	w.After.Do(func() error {
		structs := w.Asked.Structs()
		held := make([]change.Tuple, len(structs))
		for i, row := range structs {
			held[i] = change.TupleOf(w.DB.Statement.Context, w.Table.Key(), row)
		}
		same, err := w.Tx.Matcher(w.Table, w.Table.Key(), keys, held)
		if err != nil {
			return err
		}
		byKey := make(map[string]change.Tuple, len(keys))
		for i, key := range keys {
			byKey[same.ID(key)] = shown[i]
		}
		for n, row := range structs {
			for i, value := range byKey[same.ID(held[n])] {
				if err := w.Tx.Store(row, wr.returned[i], value); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// keepInStatement sets a column to itself, since a write of translations alone
// would run no UPDATE to return anything.
func (wr *writing) keepInStatement(e *entry) {
	// The other behaviors may still ask for the new values of their own columns.
	f := wr.columns[max(0, slices.IndexFunc(wr.columns, func(f *schema.Field) bool { return !wr.w.Table.Owns(f) }))]
	if target, ok := e.Struct(); ok && wr.w.Asked.Assigns(f) {
		value := e.New(f)
		wr.w.After.Do(func() error { return wr.w.Tx.Store(target, f, value) })
	}
	e.Set(f, change.ValueOf(wr.w.DB.Statement.Context, f, clause.Column{Name: f.DBName}))
}
