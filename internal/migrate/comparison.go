package migrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// Comparison is one behavior's, for one model. The behavior says what it wants, and
// the Comparison notes what differs. After an error its methods do nothing.
type Comparison struct {
	Table  registry.Table
	Models *registry.Registry
	// Stored is the model's own table.
	Stored dialect.StoredTable

	db      *gorm.DB
	tx      *store.Tx
	dialect dialect.Dialect
	locker  dialect.Locker
	conn    dialect.Conn
	catalog dialect.Catalog
	ddl     dialect.DDL
	form    dialect.Form
	// known has the tables as they will be once all differences so far are mended.
	known       map[string]*table
	withRights  bool
	differences []difference
	err         error
}

// table is a stored or planned table.
type table struct {
	dialect.StoredTable
	indexes []dialect.StoredIndex
	// planned is set for one that is yet to be created, and owned once its
	// foreign key has been looked at.
	planned, owned bool
}

func newComparison(call pipeline.Call, own registry.Table, known map[string]*table, withRights bool) *Comparison {
	db := call.Primary(own)
	access := call.Schema(db)
	catalog := access.Dialect.Catalog()
	c := &Comparison{
		Table: own, Models: call.Models, known: known, withRights: withRights,
		db: db, tx: call.ReadOnly(db, own), conn: access.Conn, dialect: access.Dialect, locker: access.Locker, catalog: catalog, ddl: catalog.DDL(db),
	}
	if c.Stored, c.err = c.tx.ReadTableAgain(own, own.Name); c.err != nil {
		return c
	}
	if !c.Stored.Exists() {
		c.note(c.missingTable())
		return c
	}
	if known[own.Name] == nil {
		c.remember(own.Name, c.Stored)
	}
	if c.err == nil {
		c.form, c.err = catalog.Form(c.conn, own.Name)
	}
	c.rights(own.Name, "", "SELECT")
	return c
}

// Fail ends the comparison, if err is not nil.
func (c *Comparison) Fail(err error) { c.err = cmp.Or(c.err, err) }

// IsMet reports whether the schema is as the behavior has wanted it so far.
func (c *Comparison) IsMet() bool { return c.err == nil && len(c.differences) == 0 }

// table returns nil after an error.
func (c *Comparison) table(name string) *table {
	if c.err == nil && c.known[name] == nil {
		stored, err := c.tx.ReadTableAgain(c.Table, name)
		if c.Fail(err); err == nil {
			c.remember(name, stored)
		}
	}
	if c.err != nil {
		return nil
	}
	return c.known[name]
}

func (c *Comparison) remember(name string, stored dialect.StoredTable) {
	t := &table{StoredTable: stored}
	if t.Hidden = slices.Clip(t.Hidden); stored.Exists() {
		t.indexes, c.err = c.catalog.Indexes(c.conn, name)
	}
	c.known[name] = t
}

// note adds a difference, or gives one that is known already a refusal.
func (c *Comparison) note(d difference) {
	d.model = c.Table.Schema.Name
	i := slices.IndexFunc(c.differences, func(other difference) bool { return other.problem == d.problem })
	if i < 0 || d.problem == "" {
		c.differences = append(c.differences, d)
	} else if d.refusal != nil {
		c.differences[i] = d
	}
}

func (c *Comparison) refuse(d difference) {
	d.refusal = cmp.Or(d.refusal, meta.ErrSchema)
	c.note(d)
}

// Refuse reports a problem, with its fix, that keeps anything from being migrated.
func (c *Comparison) Refuse(problem string) { c.refuse(difference{problem: problem}) }

func (c *Comparison) missingTable() difference {
	return difference{problem: fmt.Sprintf("the table %s is missing (call db.AutoMigrate(&%s{}) first, or create it)",
		c.Table.Name, c.Table.Schema.Name)}
}

func (c *Comparison) missingColumn(name string) difference {
	if !c.Stored.Exists() {
		return c.missingTable()
	}
	return difference{problem: fmt.Sprintf("%s has no column %s (call db.AutoMigrate(&%s{}) first, or add it)",
		c.Table.Name, name, c.Table.Schema.Name)}
}

// Copied returns the stored columns of fields, for a side table to take their types
// from. Where one is missing it is false, and nothing is migrated.
func (c *Comparison) Copied(fields ...*schema.Field) (columns []dialect.StoredColumn, ok bool) {
	for _, field := range fields {
		if column, found := c.Stored.Column(field.DBName); found {
			column.Name, column.Generated = field.DBName, false
			columns = append(columns, column)
		} else {
			c.refuse(c.missingColumn(field.DBName))
		}
	}
	return columns, c.err == nil && len(columns) == len(fields)
}

// Reads wants columns for the fields.
func (c *Comparison) Reads(fields ...*schema.Field) {
	for _, field := range fields {
		if _, found := c.Stored.Column(field.DBName); !found {
			c.note(c.missingColumn(field.DBName))
		}
	}
}

// Watches is Reads for columns whose changes a write must know of beforehand.
func (c *Comparison) Watches(role string, fields ...*schema.Field) {
	c.Reads(fields...)
	for _, field := range fields {
		if column, _ := c.Stored.Column(field.DBName); column.Generated {
			c.refuse(difference{problem: fmt.Sprintf("%s.%s is a generated column, and cannot be %s (name the columns that it is made from)", c.Table.Name, field.DBName, role)})
		}
	}
}

// Fills wants a column that can take the values of a field that the behavior fills.
func (c *Comparison) Fills(field *schema.Field) {
	c.Watches("written", field)
	column, found := c.Stored.Column(field.DBName)
	fit := c.dialect.Types().Fit(column.Type, field.GORMDataType)
	if !found || fit == dialect.Fits {
		return
	}
	untyped := *field // The gorm tag may name the very type that is wrong.
	untyped.DataType = field.GORMDataType
	d := difference{problem: fmt.Sprintf("%s.%s is of the type %s, which does not suit %s (change it to %s)",
		c.Table.Name, field.DBName, column.SQL, field.FieldType, dialect.DeclaredType(c.db, &untyped))}
	if fit == dialect.Unusable {
		d.refusal = meta.ErrSchema
	}
	c.note(d)
}

// FillsWithTime is Fills for a field that holds an instant.
func (c *Comparison) FillsWithTime(field meta.TimeField) {
	c.Fills(field.Field)
	if field.Unit != 0 && field.Unit < time.Second {
		c.Needs64Bits(field.Field, "this unit of time")
	}
}

// ReadsChecks has the process learn whether a CHECK constraint names a field's column, so that no write need ask.
func (c *Comparison) ReadsChecks(field *schema.Field) {
	if c.Stored.Exists() {
		_, err := c.tx.ReadChecksAgain(c.Table, field)
		c.Fail(err)
	}
}

// ComparesTimes wants a driver whose times SQL can compare with the clock.
func (c *Comparison) ComparesTimes() {
	compares, err := c.dialect.Types().ComparesTimes(c.conn)
	if c.Fail(err); !compares {
		c.note(difference{problem: "the driver writes times in a format that cannot be compared " +
			"(set _time_format=sqlite in the DSN, and no _time_integer_format)"})
	}
}

// LeavesNull wants a column that takes NULL, which the behavior gives to the rows named.
func (c *Comparison) LeavesNull(field *schema.Field, rows string) {
	if column, _ := c.Stored.Column(field.DBName); column.NotNull {
		c.note(difference{problem: fmt.Sprintf("%s.%s is NOT NULL, but %s have no value there (let it take NULL)",
			c.Table.Name, field.DBName, rows)})
	}
}

// NeedsTransactions refuses a table on which a write cannot be all or nothing, or whose
// reads may not see what the last holder of a lock wrote. A missing table passes.
func (c *Comparison) NeedsTransactions(table string) {
	form, err := c.catalog.Form(c.conn, table)
	if c.Fail(err); form.NoTransactions != "" {
		c.Refuse(fmt.Sprintf("transactions and locks do not cover %s, as %s (use an ordinary table; on MySQL, InnoDB)",
			table, form.NoTransactions))
	}
}

// Needs64Bits refuses a narrower column of integers.
func (c *Comparison) Needs64Bits(field *schema.Field, purpose string) {
	if column, found := c.Stored.Column(field.DBName); found && column.Highest < math.MaxInt64 {
		c.Refuse(fmt.Sprintf("%s.%s is of the type %s, which is too narrow for %s (change it to bigint)",
			c.Table.Name, column.Name, column.SQL, purpose))
	}
}

func (c *Comparison) lockTable() {
	locker := c.locker
	if locker == nil || !c.Stored.Exists() {
		return
	}
	owner := c.Table.Name
	if c.form.Schema != "" {
		owner = c.form.Schema + "." + meta.BareName(owner)
	}
	wanted := locker.LockTable(c.conn, owner)
	switch t := c.table(wanted.Name); {
	case t == nil || t.planned:
	case t.Exists():
		if !t.hasKey(wanted.Key) {
			c.Refuse(fmt.Sprintf("%s has no primary key on (%s) (add it)", wanted.Name, strings.Join(wanted.Key, ", ")))
		}
		c.NeedsTransactions(wanted.Name)
		locker.Found(c.conn, c.Table.Name)
		c.rights(wanted.Name, wanted.Column, "SELECT", "INSERT", "UPDATE")
	default:
		t.planned = true
		c.note(difference{problem: c.missing(wanted.Name), statements: []string{wanted.Create}})
	}
}

// hasKey reports whether a unique index covers exactly the columns, in all rows.
func (t *table) hasKey(columns []string) bool {
	return slices.ContainsFunc(t.indexes, func(index dialect.StoredIndex) bool {
		return index.Unique && !index.IsPartial() && len(index.Columns) == len(columns) && StartsWith(index, columns...)
	})
}

func (c *Comparison) missing(table string) string {
	if c.catalog.HidesForbiddenTables() {
		return "the table " + table + " is missing, or the role has no right on it"
	}
	return "the table " + table + " is missing"
}
