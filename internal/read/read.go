// Package read shows each table of a read to the behaviors, which can add a
// condition or put a derived table in its place. No SQL is parsed, and the
// statement is put back afterwards.
package read

import (
	"context"
	"database/sql"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// Reader is registry.Rules that have a say in reads.
type Reader interface {
	// Read is called for each table of the model that a read uses.
	Read(*Read, *Source) error
}

// Role is how a read comes to use a table.
type Role int

const (
	// Main is the statement's own model. A preload or a subquery is a
	// statement of its own.
	Main Role = iota
	// Joined is a relation given to Joins.
	Joined
	// Link is the many-to-many table that association mode joins.
	Link
)

// Source is one table of a read.
type Source struct {
	// Table has no Name where the caller reads from a subquery.
	Table registry.Table
	Role  Role
	// Alias is what the statement calls the table.
	Alias string
	// Path is a Joined table's relations from the statement's model.
	Path []*schema.Relationship
	// conditions are the caller's own, among which the filters go.
	conditions []clause.Expression
	filters    []clause.Expression
	view       clause.Expression
	claimed    bool
}

// Filter hides the rows that do not meet a condition on Alias.
func (s *Source) Filter(condition clause.Expression) { s.filters = append(s.filters, condition) }

// ClaimDeletedAt keeps GORM's own gorm.DeletedAt condition off the table.
func (s *Source) ClaimDeletedAt() { s.claimed = true }

// EscapesGORM reports whether the caller's conditions may have an OR that gets round
// the condition that GORM adds for a gorm.DeletedAt.
func (s *Source) EscapesGORM() bool {
	if s.Role == Main {
		return change.MayHoldOr(change.GroupLikeGORM(s.conditions)...)
	}
	return change.MayHoldOr(s.conditions...)
}

// Through reads a derived table in place of the stored one. view is a SELECT
// with all of the table's columns.
func (s *Source) Through(view clause.Expression) { s.view = view }

// Read is one reading statement.
type Read struct {
	DB *gorm.DB

	*callbacks
	restore []func()
	scanned []func() error
}

// SetClause replaces a clause of the statement for this run only.
func (r *Read) SetClause(name string, c clause.Clause) {
	r.keepClause(name)
	r.DB.Statement.Clauses[name] = c
}

func (r *Read) keepClause(name string) {
	clauses := r.DB.Statement.Clauses
	before, present := clauses[name]
	r.restore = append(r.restore, func() {
		if present {
			clauses[name] = before
		} else {
			delete(clauses, name)
		}
	})
}

// Scanned leaves work for when the rows are in the caller's structs, before
// preloads and hooks. It does not run for Row, Rows and Scan.
func (r *Read) Scanned(work func() error) { r.scanned = append(r.scanned, work) }

type callback = func(*gorm.DB)

type callbacks struct {
	models *registry.Registry
	links  linkTables
}

// Callbacks returns what takes the place of GORM's query and row callbacks.
func Callbacks(models *registry.Registry) (query, row func(db *gorm.DB, inner callback)) {
	c := &callbacks{models: models}
	return c.query, c.row
}

func (c *callbacks) query(db *gorm.DB, inner callback) {
	if r := c.run(db, inner); r != nil && !db.DryRun {
		for _, work := range r.scanned {
			if db.Error == nil {
				_ = db.AddError(work())
			}
		}
	}
}

func (c *callbacks) row(db *gorm.DB, inner callback) {
	failed := db.Error != nil
	c.run(db, inner)
	if failed || db.Error == nil || db.DryRun {
		return
	}
	if many, _ := db.Get("rows"); many == false {
		db.Statement.Dest = failedRow(db)
	}
}

func (c *callbacks) run(db *gorm.DB, inner callback) *Read {
	stmt := db.Statement
	if db.Error != nil || stmt.Schema == nil || stmt.SQL.Len() > 0 {
		inner(db)
		return nil
	}
	m := c.models.Use(db)
	if from, _ := stmt.Clauses["FROM"].Expression.(clause.From); m.Err == nil && !slices.ContainsFunc(m.Rules, isReader) && len(stmt.Joins)+len(from.Joins) == 0 {
		inner(db)
		return nil
	}
	r := &Read{callbacks: c, DB: db}
	defer func() {
		for i := len(r.restore) - 1; i >= 0; i-- {
			r.restore[i]()
		}
	}()
	if db.AddError(r.joins()) == nil && db.AddError(r.main()) == nil {
		inner(db)
	}
	return r
}

func isReader(rules registry.Rules) bool {
	_, ok := rules.(Reader)
	return ok
}

func (r *Read) consult(source *Source) error {
	for _, rules := range source.Table.Rules {
		if reader, ok := rules.(Reader); ok {
			if err := reader.Read(r, source); err != nil {
				return err
			}
		}
	}
	return source.Table.Err
}

func (r *Read) main() error {
	stmt := r.DB.Statement
	name, _ := meta.TableName(stmt)
	source := &Source{Table: r.models.ReadInto(stmt.Schema, name), Alias: stmt.Table, conditions: change.Conditions(stmt)}
	if err := r.consult(source); err != nil {
		return err
	}
	if source.claimed {
		r.SetClause("soft_delete_enabled", clause.Clause{})
	}
	if len(source.filters) > 0 {
		r.keepClause("WHERE")
		change.SetConditions(stmt, change.Narrow(change.Conditions(stmt), source.filters...))
	}
	if source.view != nil {
		r.readFrom(source)
	}
	return nil
}

// readFrom puts the derived table in FROM. Anywhere else, clause.CurrentTable
// is its name.
func (r *Read) readFrom(source *Source) {
	stmt := r.DB.Statement
	before := stmt.TableExpr
	r.restore = append(r.restore, func() { stmt.TableExpr = before })
	name := &clause.Expr{SQL: "?", Vars: []any{clause.Table{Name: source.Alias}}}
	stmt.TableExpr = name
	derived := sqltext.Func(func(b clause.Builder) {
		stmt.TableExpr = name
		clause.Expr{SQL: "(?) ?", Vars: []any{source.view, *name}}.Build(b)
	})
	r.adjustFrom(func(from *clause.From) {
		from.Tables = slices.Clone(from.Tables)
		for i, table := range from.Tables {
			if table == (clause.Table{Name: source.Table.Name}) && source.Alias == meta.BareName(table.Name) {
				from.Tables[i].Name = clause.CurrentTable
			}
		}
		if len(from.Tables) == 0 || slices.Contains(from.Tables, clause.Table{Name: clause.CurrentTable}) {
			stmt.TableExpr = &clause.Expr{SQL: "?", Vars: []any{derived}}
		}
	})
}

// adjustFrom changes FROM as it is written, for this run only.
func (r *Read) adjustFrom(adjust func(*clause.From)) {
	clauses := r.DB.Statement.Clauses
	from := clauses["FROM"]
	builder := from.Builder
	from.Builder = func(c clause.Clause, b clause.Builder) {
		if expression, ok := c.Expression.(clause.From); ok {
			adjust(&expression)
			c.Expression = expression
		}
		c.Builder = builder
		c.Build(b)
	}
	clauses["FROM"] = from
	r.restore = append(r.restore, func() {
		from := clauses["FROM"]
		from.Builder = builder
		clauses["FROM"] = from
	})
}

// failedRow returns a row whose Scan reports the statement's error. GORM would
// return nil, and the caller would panic. database/sql offers one way to make
// such a row: a query whose context has ended with that error.
func failedRow(db *gorm.DB) *sql.Row {
	pool, err := db.DB()
	if err != nil {
		return nil
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return pool.QueryRowContext(failedContext{ctx, db.Error}, "")
}

type failedContext struct {
	context.Context
	err error
}

func (c failedContext) Err() error { return c.err }
