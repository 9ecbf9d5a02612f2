package store

import (
	"cmp"
	"errors"
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// writeCheck compares the outcome of the caller's statement with what the behaviors have decided.
type writeCheck struct {
	tx    *Tx
	table registry.Table
	rows  *change.Rows
	// foreseen is set where a difference must be reckoned with before the statement runs.
	foreseen bool
	// short is set once a count has fallen short, and differs once RETURNING has shown another value.
	short, differs bool
}

// MustReadRows reports whether an update or delete must read its rows only to compare them
// afterwards. A trigger may change a Deciding column that the statement does not name.
func (tx *Tx) MustReadRows(table registry.Table, plan *change.Plan) (bool, error) {
	hasPromise := tx.isOwnWrite(plan.Request) || len(plan.Checked()) > 0 && !plan.Removes()
	if plan.Kind == change.Create || plan.NeedsLoad() || !hasPromise || !plan.CanSearch() {
		return false, nil
	}
	return tx.Interferes(table)
}

// checkOf returns nil for a write with nothing to compare. Where it foresees a difference, it reads
// what the rows hold now, and sees to it that the write can be undone.
func (tx *Tx) checkOf(table registry.Table, rows *change.Rows) (*writeCheck, error) {
	if tx.DB.DryRun || !rows.HasRows() || len(rows.Active()) == 0 {
		return nil, nil
	}
	// An upsert that has read no rows cannot tell the new ones, and no behavior has decided on them.
	if !rows.WereRead() && (rows.Alters() || len(rows.Checked()) == 0 && !rows.RequiresEveryRow()) {
		return nil, nil
	}
	c := &writeCheck{tx: tx, table: table, rows: rows}
	interferes, err := tx.Interferes(table)
	if c.foreseen = interferes || rows.Ignores() || c.mayBeAltered(); err != nil || !c.foreseen {
		return c, err
	}
	if err := tx.unit.Atomic(); err != nil || len(rows.Checked()) == 0 {
		return c, err
	}
	_, err = tx.watch(table, table.Key(), change.Keys(change.Existing(rows.Active())))
	return c, err
}

// mayBeAltered reports whether a checked column may make one of its values fit.
func (c *writeCheck) mayBeAltered() bool {
	types := c.tx.dialect.Types()
	for _, field := range c.rows.Checked() {
		// A behavior has made its own values fit.
		if c.table.Owns(field) || types.KeepsValuesAsGiven() {
			continue
		}
		column := c.tx.column(c.table, field)
		for _, row := range c.rows.Active() {
			if value, written := row.Writes(field); written && value.Known() {
				if plain, _ := value.Value(); types.MayAlter(column, plain) {
					return true
				}
			}
		}
	}
	return false
}

// mostRowsReturned is where RETURNING stops coming free, as each column costs some allocations in each row.
const mostRowsReturned = 100

// returned lists the columns that RETURNING is to show: the checked ones that the statement writes.
// There are none where the rows are read again anyway.
func (c *writeCheck) returned() (fields []*schema.Field) {
	if c == nil || c.foreseen || c.rows.Removes() || !c.tx.dialect.Inserts().ReturnsWhatIsStored() {
		return nil
	}
	if len(c.rows.Active()) > mostRowsReturned {
		return nil
	}
	for _, field := range c.rows.Checked() {
		if field.Readable && slices.ContainsFunc(c.rows.Active(), func(row *change.Row) bool { _, written := row.Writes(field); return written }) {
			fields = append(fields, field)
		}
	}
	return fields
}

// saw notes what RETURNING has shown in one column of a row.
func (c *writeCheck) saw(row *change.Row, field *schema.Field, found change.Value) {
	wanted, written := row.Writes(field)
	if written && wanted.Known() && !c.tx.Columns.Same(field, found, wanted) {
		c.differs = c.differs || !wanted.IsNull() || !found.IsZero() // A struct may have no way to show NULL.
	}
}

// counted notes the count of a statement that was to reach the rows.
func (c *writeCheck) counted(rows []*change.Row, affected int64) {
	if c == nil || affected >= int64(len(rows)) {
		return
	}
	wanted := len(rows)
	if !c.tx.dialect.Inserts().CountsUnchangedRows() && !c.rows.Removes() {
		wanted = len(slices.DeleteFunc(slices.Clone(rows), func(row *change.Row) bool {
			return row.Exists() && !slices.ContainsFunc(c.rows.Checked(), func(field *schema.Field) bool {
				return c.changes(row, field)
			})
		}))
	}
	c.short = c.short || affected < int64(wanted)
}

// changes reports whether the statement is known to give a stored row another value in a column.
func (c *writeCheck) changes(row *change.Row, field *schema.Field) bool {
	wanted, written := row.Writes(field)
	held, wasRead := row.Held(field)
	return written && wasRead && wanted.Known() && !c.tx.Columns.Same(field, held, wanted)
}

// finish reads the rows again if there is any doubt, and refuses the write if they are not as expected.
func (c *writeCheck) finish(affected int64) error {
	if c == nil || !c.foreseen && !c.short && !c.differs {
		return nil
	}
	if !c.foreseen { // The next write is to know what has interfered with this one.
		if _, err := c.tx.ReadTableAgain(c.table, c.table.Name); err != nil {
			return err
		}
	}
	err := c.compare()
	if errors.Is(err, meta.ErrUnsupported) && affected > 0 {
		return c.tx.unit.abandon(err)
	}
	return err
}

func (c *writeCheck) compare() error {
	key, watched := c.table.Key(), c.tx.watchedOf(c.table)
	_, isUpsert := c.rows.Conflict()
	mayPassOver := (isUpsert || c.rows.Ignores()) && !c.rows.RequiresEveryRow()
	var keyless []*change.Row
	for _, row := range c.rows.Active() {
		newKey := row.News(key)
		switch {
		case c.rows.Removes():
			watched.row(row.Key()).want = isGone
			continue
		case !row.Exists() && c.short && mayPassOver:
			continue // The caller has allowed it, and no behavior has made room for the row.
		case !row.Exists() && !newKey.PointsAtRow():
			keyless = append(keyless, row)
			continue
		}
		wanted := watched.row(row.Key())
		wanted.key = newKey
		for i, field := range c.table.Deciding {
			if value, written := row.Writes(field); !slices.Contains(c.rows.Checked(), field) {
				wanted.values[i] = change.Unknown()
			} else if written {
				wanted.values[i] = value
			}
		}
	}
	if err := c.tx.verify(); err != nil {
		return err
	}
	return cmp.Or(c.compareKeyless(keyless), c.compareUncounted())
}

// compareKeyless looks for new rows by their checked values, where the database has not told their keys.
func (c *writeCheck) compareKeyless(rows []*change.Row) error {
	written := func(row *change.Row, fields []*schema.Field) change.Tuple {
		return change.Tuple{}.Refill(fields, func(field *schema.Field) change.Value {
			value, _ := row.Writes(field)
			return value
		})
	}
	for _, alike := range change.ByNulls(rows, func(row *change.Row) change.Tuple { return written(row, c.rows.Checked()) }) {
		by := slices.DeleteFunc(slices.Clone(c.rows.Checked()), func(field *schema.Field) bool {
			return !written(alike[0], []*schema.Field{field}).Complete()
		})
		e := expected{of: c.table, table: c.table.Name, by: columnsOf(by), compared: columnsOf(c.rows.Checked())}
		for i := 0; i < len(alike) && len(by) > 0; i++ {
			e.rows = append(e.rows, expectedRow{key: written(alike[i], by), values: written(alike[i], c.rows.Checked())})
		}
		if err := c.tx.compare(e); err != nil {
			return err
		}
	}
	return nil
}

// compareUncounted tells a row that needed no change from one that the database has passed over.
func (c *writeCheck) compareUncounted() error {
	if !c.short && !c.rows.Ignores() || c.rows.Removes() {
		return nil
	}
	fields := slices.DeleteFunc(creatable(c.table), func(field *schema.Field) bool { return !c.rows.Wants(field) })
	e := expected{of: c.table, table: c.table.Name, by: columnsOf(c.table.Key()), compared: columnsOf(fields)}
	for _, row := range change.Existing(c.rows.Active()) {
		before := change.Tuple{}.Refill(fields, func(field *schema.Field) change.Value {
			if held, _ := row.Held(field); c.changes(row, field) {
				return held
			}
			return change.Unknown()
		})
		if slices.ContainsFunc(before, change.Value.Known) {
			e.rows = append(e.rows, expectedRow{row.News(c.table.Key()), before, hasOtherValues})
		}
	}
	return c.tx.compare(e)
}
