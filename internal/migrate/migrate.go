// Package migrate compares the schema that a behavior wants with the one in the
// database's catalog. Migrate, MigrationSQL and Check of all packages are this one
// comparison, and differ in what they do with its result.
package migrate

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// Comparer is registry.Rules that say what they want of the schema.
type Comparer interface {
	comparable
	Compare(*Comparison)
}

// difference is one way in which the schema is not as wanted.
type difference struct {
	model string
	// problem is "" for what needs no report. Under namesFix it has a better fix
	// than its statements, if it has any.
	problem    string
	statements []string
	namesFix   bool
	// atomic statements must run in one transaction.
	atomic bool
	// explain, if set, names the cause when a statement fails.
	explain func(error) error
	// refusal, if set, is why nothing is migrated.
	refusal error
}

// compare checks the models' tags, and compares those that have Rules of the type R.
func compare[R Comparer](db *gorm.DB, behavior string, models []any, withRights bool) ([]*Comparison, error) {
	call, err := pipeline.For(db, behavior)
	if err != nil {
		return nil, err
	}
	tables := make([]registry.Table, len(models))
	for i, model := range models {
		if tables[i], err = call.TableOf(model); err != nil {
			return nil, err
		}
	}
	if db.DryRun {
		return nil, gorm.ErrDryRunModeUnsupported
	}
	call.ForgetIndexes()
	var all []*Comparison
	var none R
	known := map[string]*table{}
	for _, table := range tables {
		rules := registry.RulesOf[R](table)
		if rules == none {
			continue
		}
		c := newComparison(call, table, known, withRights)
		if _, locks := any(rules).(registry.LockTaker); locks {
			c.NeedsTransactions(table.Name)
			c.lockTable()
		}
		if rules.Compare(c); c.err != nil {
			return nil, fmt.Errorf("%s: %s: %w", behavior, table.Schema.Name, c.err)
		}
		all = append(all, c)
	}
	return all, nil
}

func differencesOf(all []*Comparison) (differences []difference) {
	for _, c := range all {
		differences = append(differences, c.differences...)
	}
	return differences
}

// report is an ErrSchema with a line for each problem, or nil.
func report(behavior string, differences []difference) error {
	errs, lines := []any{behavior, meta.ErrSchema}, ""
	for _, d := range differences {
		text := d.problem
		if len(d.statements) > 0 && !d.namesFix {
			text += " (call " + behavior + ".Migrate, or run: " + strings.Join(d.statements, "; ") + ")"
		}
		switch {
		case d.problem == "":
		case d.refusal != nil && !errors.Is(d.refusal, meta.ErrSchema):
			errs, lines = append(errs, d.model, text, d.refusal), lines+"\n%s: %s: %w"
		default:
			errs, lines = append(errs, d.model, text), lines+"\n%s: %s"
		}
	}
	if lines == "" {
		return nil
	}
	return fmt.Errorf("%s: %w:"+lines, errs...)
}

// plan is compare for what can be migrated.
func plan[R Comparer](db *gorm.DB, behavior string, models []any) ([]*Comparison, error) {
	all, err := compare[R](db, behavior, models, false)
	if err != nil {
		return nil, err
	}
	return all, report(behavior, slices.DeleteFunc(differencesOf(all), func(d difference) bool { return d.refusal == nil }))
}

func statementsOf(all []*Comparison) (statements []string) {
	for _, d := range differencesOf(all) {
		statements = append(statements, d.statements...)
	}
	return statements
}

// SQL is a package's MigrationSQL.
func SQL[R Comparer](db *gorm.DB, behavior string, models []any) ([]string, error) {
	all, err := plan[R](db, behavior, models)
	if err != nil {
		return nil, err
	}
	return statementsOf(all), nil
}

// Run is a package's Migrate. It takes no lock. Where a statement fails and is then
// no longer wanted, another process has done its work.
func Run[R Comparer](db *gorm.DB, behavior string, models []any) error {
	all, err := plan[R](db, behavior, models)
	if errors.Is(err, gorm.ErrDryRunModeUnsupported) {
		return nil
	}
	for tries := map[string]int{}; err == nil && len(statementsOf(all)) > 0; {
		failed, failure := runAll(all)
		all, err = plan[R](db, behavior, models)
		if tries[failed]++; failure == nil {
			break
		}
		// The other process may also be at it still, and have won a deadlock.
		const mostTries = 10
		if err != nil || slices.Contains(statementsOf(all), failed) &&
			(!dialect.IsDeadlock(failure) || tries[failed] > mostTries) {
			return fmt.Errorf("%s: %w", behavior, failure)
		}
	}
	return err
}

func runAll(all []*Comparison) (failed string, err error) {
	for _, c := range all {
		for _, d := range c.differences {
			if failed, err = c.mend(d); err == nil {
				continue
			}
			if d.explain != nil {
				err = d.explain(err)
			}
			return failed, fmt.Errorf("migrating %s: %w", d.model, err)
		}
	}
	return "", nil
}

// mend runs a difference's statements, up to one that fails.
func (c *Comparison) mend(d difference) (failed string, err error) {
	run := func(db *gorm.DB) error {
		conn := c.tx.Schema(db).Conn
		for _, failed = range d.statements {
			if err := conn.Run(failed); err != nil {
				return err
			}
		}
		return nil
	}
	if d.atomic {
		failed = d.statements[0] // The transaction may not even begin.
		err = c.db.Transaction(run)
	} else {
		err = run(c.db)
	}
	return failed, err
}

// Check is a package's Check.
func Check[R Comparer](db *gorm.DB, behavior string, models []any) error {
	all, err := compare[R](db, behavior, models, true)
	if errors.Is(err, meta.ErrNotRegistered) && !anyTagged(db, behavior, models) {
		return nil
	}
	if err != nil {
		return err
	}
	return report(behavior, differencesOf(all))
}

func anyTagged(db *gorm.DB, behavior string, models []any) bool {
	return slices.ContainsFunc(models, func(model any) bool {
		stmt := &gorm.Statement{DB: db}
		return stmt.Parse(model) != nil || meta.HasTag(stmt.Schema, behavior)
	})
}
