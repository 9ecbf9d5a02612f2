package migrate

import (
	"cmp"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// Index is an index that a behavior wants. A stored one counts by its shape,
// whatever its name.
type Index struct {
	// Table is a side table, or "" for the model's own.
	Table string
	// Name is for a new one, and gets a number where it is taken.
	Name    string
	Columns []string
	Unique  bool
	// LiveOnly limits a unique index to the table's live rows, if it can have others.
	LiveOnly bool
	// Also, if set, accepts stored indexes of other shapes.
	Also func(dialect.StoredIndex) bool
	// Duplicates, if set, explains the database's error for rows that break the index.
	Duplicates func(error) error

	where string
	hash  bool
}

// liveColumn stands in for a partial index's condition on MySQL.
const liveColumn = "behavior_live"

// Index wants an index. A view needs none.
func (c *Comparison) Index(index Index) {
	if index.Table = cmp.Or(index.Table, c.Table.Name); index.Table == c.Table.Name && c.form.IsView {
		return
	}
	if index.LiveOnly = index.LiveOnly && c.Table.Liveness != nil; index.LiveOnly {
		index.where = c.Table.Liveness.Unmarked(c.db)
	}
	t := c.table(index.Table)
	matches := func(stored dialect.StoredIndex) bool { return index.takesKindOf(stored) && c.matches(index, stored) }
	if t == nil || slices.ContainsFunc(t.indexes, matches) || c.err != nil {
		return
	}
	created := dialect.Index{Table: index.Table, Unique: index.Unique, Hash: index.hash}
	for _, name := range index.Columns {
		column, found := t.Column(name)
		if !found {
			c.refuse(c.missingColumn(name))
			return
		}
		created.Columns = append(created.Columns, column)
	}
	if created.Name, c.err = c.catalog.FreeName(c.conn, index.Table, index.Name, c.indexNamesBeside(index.Table)...); c.err != nil {
		return
	}
	if created.Name != index.Name { // Another process may have taken it for this very index.
		latest, err := c.catalog.Indexes(c.conn, index.Table)
		if c.Fail(err); slices.ContainsFunc(latest, matches) {
			return
		}
	}
	c.createIndex(t, index, created)
}

// indexNamesBeside lists those of the other known tables of a schema, which include the planned ones.
func (c *Comparison) indexNamesBeside(table string) (names []string) {
	for name, t := range c.known {
		for _, index := range t.indexes {
			if name != table && meta.Qualifier(name) == meta.Qualifier(table) {
				names = append(names, index.Name)
			}
		}
	}
	return names
}

func (c *Comparison) createIndex(t *table, index Index, created dialect.Index) {
	d := difference{problem: fmt.Sprintf("%s has no %s on (%s)",
		index.Table, index.kind(), strings.Join(index.Columns, ", "))}
	planned := dialect.StoredIndex{Name: created.Name, Columns: lower(index.Columns), Unique: index.Unique}
	planned.Usable, planned.Hash = !index.hash, index.hash
	switch {
	case c.catalog.HasPartialIndexes():
		created.Where, planned.Where = index.where, index.where
	case index.LiveOnly:
		column := c.liveColumn(t, index)
		if !slices.Contains(t.Hidden, column) {
			t.Hidden, d.statements = append(t.Hidden, column), []string{c.ddl.AddConditionColumn(index.Table, column, index.where)}
		}
		created.Columns = append(created.Columns, dialect.StoredColumn{Name: column})
		planned.Columns, planned.Generated = append(planned.Columns, column), index.where
	}
	d.statements, t.indexes = append(d.statements, c.ddl.CreateIndex(created)), append(t.indexes, planned)
	d.explain = func(err error) error {
		switch {
		case index.Duplicates != nil && dialect.IsDuplicate(err):
			return index.Duplicates(err)
		case dialect.IsKeyTooLong(err):
			return fmt.Errorf("%s, as its text is too long for one (set a size, such as gorm:\"size:191\"): %w: %w", d.problem, meta.ErrSchema, err)
		}
		return err
	}
	c.note(d)
}

// liveColumn is a second one where two behaviors would add the first. Their
// statements may be asked for together, and run in either order.
func (c *Comparison) liveColumn(t *table, index Index) string {
	keeper := registry.RulesOf[registry.UniqueKeeper](c.Table)
	if keeper == nil || len(keeper.Uniques()) == 0 || slices.Contains(t.Hidden, liveColumn) ||
		slices.ContainsFunc(keeper.Uniques(), func(key meta.Unique) bool { return slices.Equal(meta.ColumnNames(key.Fields), index.Columns) }) {
		return liveColumn
	}
	return liveColumn + "_2"
}

// takesKindOf reports whether a stored index could do the wanted one's work, given the right columns.
func (i Index) takesKindOf(stored dialect.StoredIndex) bool {
	switch {
	case i.hash:
		return stored.Hash
	case i.Unique: // An ignored index still refuses duplicates.
		return stored.Usable
	}
	return stored.ServesSearches()
}

func (i Index) kind() string {
	switch {
	case i.LiveOnly:
		return "unique index of its live rows"
	case i.Unique:
		return "unique index"
	}
	return "index"
}

func (c *Comparison) matches(index Index, stored dialect.StoredIndex) bool {
	n := len(index.Columns)
	switch {
	case index.Also != nil && index.Also(stored):
		return true
	case len(stored.Columns) < n || !StartsWith(stored, index.Columns...):
		return false
	case !index.Unique:
		return !stored.IsPartial() && slices.Equal(stored.Columns[:n], lower(index.Columns))
	case index.LiveOnly && len(stored.Columns) == n+1:
		return stored.Unique && c.isLiveCondition(stored.Generated) &&
			c.coversLiveRows("("+stored.Generated+") IS NOT NULL")
	case index.LiveOnly:
		return stored.Unique && len(stored.Columns) == n && c.isLiveCondition(stored.Where) &&
			c.coversLiveRows(stored.Where)
	}
	return stored.Unique && len(stored.Columns) == n &&
		(!stored.IsPartial() || index.where != "" && slices.Equal(c.columnsIn(stored.Where), c.columnsIn(index.where)))
}

// StartsWith reports whether the index starts with the columns, in any order.
func StartsWith(index dialect.StoredIndex, columns ...string) bool {
	return len(index.Columns) >= len(columns) &&
		!slices.ContainsFunc(lower(columns), func(name string) bool {
			return !slices.Contains(index.Columns[:len(columns)], name)
		})
}

// columnsIn returns the model's columns that a condition names, sorted. Conditions
// are compared by those, as each database respells them.
func (c *Comparison) columnsIn(sql string) (names []string) {
	// A word after :: is a type.
	for _, word := range words.FindAllString(casts.ReplaceAllString(strings.ToLower(sql), ""), -1) {
		if _, isColumn := c.Stored.Column(meta.Unquote(word)); isColumn {
			names = append(names, meta.Unquote(word))
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (c *Comparison) isLiveCondition(sql string) bool {
	markers, named := lower(meta.ColumnNames(c.Table.Liveness.Markers())), c.columnsIn(sql)
	return len(named) > 0 && !slices.ContainsFunc(named, func(name string) bool { return !slices.Contains(markers, name) }) &&
		!strings.Contains(strings.ToLower(sql), "is not null")
}

// coversLiveRows has the database try a condition on the markers of a new row.
func (c *Comparison) coversLiveRows(condition string) bool {
	markers, blank := c.Table.Liveness.Markers(), reflect.New(c.Table.Schema.ModelType).Elem()
	if slices.ContainsFunc(markers, func(f *schema.Field) bool { _, found := c.Stored.Column(f.DBName); return !found }) {
		return true
	}
	row := c.dialect.RowSet(c.Table.Name, meta.ColumnNames(markers), [][]any{change.TupleOf(c.db.Statement.Context, markers, blank).Given()})
	missed, err := c.dialect.Exists(c.conn, sqltext.Func(func(b clause.Builder) {
		clause.Expr{SQL: "SELECT 1 FROM (?) ?", Vars: []any{row, clause.Table{Name: meta.BareName(c.Table.Name)}}}.Build(b)
		sqltext.Write(b, " WHERE row_index = 0 AND ("+c.Table.Liveness.Unmarked(c.db)+") AND ("+condition+") IS NOT TRUE")
	}))
	c.Fail(err)
	return !missed
}

var (
	words = regexp.MustCompile("\"[^\"]*\"|`[^`]*`|'[^']*'|[\\pL\\pN_$]+")
	casts = regexp.MustCompile(`::\w+( with(out)? time zone)?`)
)

func lower(names []string) []string {
	lowered := make([]string, len(names))
	for i, name := range names {
		lowered[i] = strings.ToLower(name)
	}
	return lowered
}

// DeclaredUniques wants the unique indexes that the model's gorm tags put on a field.
func (c *Comparison) DeclaredUniques(field *schema.Field, duplicates func(error) error) {
	for _, key := range meta.Uniques(c.Table.Schema) {
		if !slices.Contains(key.Fields, field) || slices.Equal(key.Fields, c.Table.Key()) {
			continue
		}
		name := key.Name
		if c.Table.IsRenamed() {
			name = meta.Identifier(meta.BareName(c.Table.Name), name)
		}
		c.Index(Index{Name: meta.Identifier(name), Columns: meta.ColumnNames(key.Fields), Unique: true, Duplicates: duplicates, where: key.Where})
	}
}

// StoredIndex is an index as the catalog has it.
type StoredIndex = dialect.StoredIndex
