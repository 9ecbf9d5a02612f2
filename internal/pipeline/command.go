package pipeline

import (
	"cmp"
	"maps"
	"reflect"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/store"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

// Command is a write that a behavior makes itself, such as a move or a step of a cascade.
// It runs as a statement of GORM's, so the other behaviors see it, and so do the application's
// callbacks, which may add their conditions. Where the command turns out to leave the table as it
// is, the callbacks after it see a dry run.
type Command struct {
	// Plan takes the place of Of.Plan in this write.
	Of   Planner
	Plan func(*Write) (*Step, error)
	// Sets are the columns of an update that the behavior gives their values.
	Sets []*schema.Field
	// Values are those that are known beforehand, by column.
	Values map[string]any
	// KeepsUpdatedAt leaves alone an untagged UpdatedAt, which GORM would move.
	KeepsUpdatedAt bool
}

// runningCommand is a Command on its way through GORM's callbacks.
type runningCommand struct {
	Command
	// realConfig is the statement's own, while the statement is shown as a dry run.
	realConfig *gorm.Config
}

const commanded switches.Note[*runningCommand] = "behaviors:command"

// Update runs the command as an update of the rows, whose Model is set.
func (c Command) Update(rows *gorm.DB) *gorm.DB { return c.run(rows, change.Update) }

// Delete runs the command as a delete of the rows, whose Model is set.
func (c Command) Delete(rows *gorm.DB) *gorm.DB { return c.run(rows, change.Delete) }

func (c Command) run(rows *gorm.DB, kind change.Kind) *gorm.DB {
	running := &runningCommand{Command: c}
	result := running.send(rows, kind)
	result.Config = cmp.Or(running.realConfig, result.Config)
	return result
}

func (c *runningCommand) send(rows *gorm.DB, kind change.Kind) *gorm.DB {
	rows, values := c.attach(rows, kind)
	if kind == change.Delete {
		return rows.Delete(rows.Statement.Model)
	}
	return rows.Updates(values)
}

// attach puts the command on a statement, and returns what to pass to Updates.
func (c *runningCommand) attach(rows *gorm.DB, kind change.Kind) (*gorm.DB, map[string]any) {
	rows, values := rows.Clauses(commanded.Is(c)), map[string]any{}
	if kind == change.Update && c.KeepsUpdatedAt {
		return rows.Clauses(clause.Assignments(c.Values)), values // GORM adds nothing to a ready SET.
	}
	maps.Copy(values, c.Values)
	return rows, values
}

// Hold reads and holds the rows that Update or Delete would write, with all locks that
// the write would take, and writes nothing. rows comes from Tx.Internal.
func (c Command) Hold(tx *store.Tx, rows *gorm.DB, kind change.Kind) (held []*change.Row, err error) {
	running := &runningCommand{Command: c}
	callbacks := map[change.Kind]chain{change.Update: rows.Callback().Update(), change.Delete: rows.Callback().Delete()}[kind]
	err = showToCallbacks(rows, callbacks, func(dry *gorm.DB) *gorm.DB { return running.send(dry, kind) }, func(seen *gorm.Statement) {
		change.SetConditions(rows.Statement, change.Conditions(seen))
		rows.Statement.Table, rows.Statement.TableExpr = seen.Table, seen.TableExpr
	})
	if err != nil {
		return nil, err
	}
	rows, values := running.attach(rows, kind)
	stmt := rows.Statement
	stmt.Dest, stmt.ReflectValue = values, reflect.ValueOf(stmt.Model).Elem()
	err = withoutCallbacks(tx, rows, kind, func(w *write) error {
		err := w.lock()
		held = w.All()
		return err
	})
	return held, err
}

// prepare has an update set the command's columns. One without Values changes only what the behaviors
// own and no stale struct can undo, so it leaves a version alone, and the caller's structs valid.
func (c *runningCommand) prepare(update *change.Plan) {
	update.MaySet(c.Sets...)
	if len(c.Values) == 0 {
		update.KeepCounters()
	}
}

// planOf returns what plans a behavior's part in the write: its command, or else its Rules.
func (c *runningCommand) planOf(rules Planner) func(*Write) (*Step, error) {
	if c != nil && reflect.TypeOf(c.Of) == reflect.TypeOf(rules) {
		return c.Plan
	}
	return rules.Plan
}

// showAsDryRun keeps the callbacks after a command that has sent no statement from taking it for a write.
func showAsDryRun(db *gorm.DB) {
	if c, is := commanded.Get(db); is && db.Error == nil && db.Statement.SQL.Len() == 0 {
		dry := *db.Config
		dry.DryRun = true
		c.realConfig, db.Config = db.Config, &dry
	}
}

// endUnit ends the statement's Unit for real, even where showAsDryRun has been at work.
func endUnit(db *gorm.DB, unit *store.Unit, failure error) error {
	if c, is := commanded.Get(db); is && c.realConfig != nil {
		defer func(shown *gorm.Config) { db.Config = shown }(db.Config)
		db.Config = c.realConfig
	}
	return unit.End(failure)
}
