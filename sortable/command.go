package sortable

import (
	"fmt"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// command is a move that depends on where rows are. It runs as an update,
// which locks and reads the rows, and lets the other behaviors see the move.
type command struct {
	*ranking
	table  registry.Table
	keys   []change.Tuple
	decide decision

	// entries follow keys, once the update has found them.
	entries []*entry
}

// decision makes the requests of a command's rows, which it gets in the order of
// their keys. Two keys may lead to one row. Their lists are locked.
type decision func(*positions, []*entry) error

// chosenRanking returns the position that On names, or else the first.
func chosenRanking(db *gorm.DB, table registry.Table) (*ranking, error) {
	r := rulesOf(table)
	if r == nil {
		return nil, fmt.Errorf(`sortable: %s has no position (tag a field with sortable:"position"): %w`, table.Schema.Name, ErrUnsupported)
	}
	name, given := on.Get(db)
	if !given {
		return r.rankings[0], nil
	}
	if found := r.named(name); found != nil {
		return found, nil
	}
	return nil, fmt.Errorf("sortable: On(%q) names no position of %s (did you mean %s?): %w",
		name, table.Schema.Name, r.rankings[0].field.Name, gorm.ErrInvalidField)
}

// run updates the rows. db has the conditions that they must also meet.
func (c *command) run(db *gorm.DB) error {
	ctx, key := db.Statement.Context, c.table.Key()
	model := reflect.New(c.table.Schema.ModelType)
	db = db.Model(model.Interface())
	db.Statement.Selects, db.Statement.Omits = nil, nil
	if len(c.keys) > 1 || slices.ContainsFunc(c.keys[0], change.Value.IsZero) {
		db = db.Where(c.table.In(key, c.keys...))
	} else {
		// A row that is named by its struct is locked in fewer statements.
		for i, field := range key {
			if err := c.keys[0][i].Store(ctx, field, model.Elem()); err != nil {
				return err
			}
		}
	}
	r := rulesOf(c.table)
	plan := func(w *pipeline.Write) (*pipeline.Step, error) { return r.planOrderings(w, c) }
	return pipeline.Command{Of: r, Plan: plan, Sets: []*schema.Field{c.field}}.Update(db).Error
}

// direct checks the rows that the update has found, and makes their requests.
func (c *command) direct(o *ordering) error {
	keys, err := o.tx.Matcher(c.table, c.table.Key(), change.Keys(o.w.Rows.All()), c.keys)
	if err != nil {
		return err
	}
	byKey := make(map[string]*entry, len(o.entries))
	for i := range o.entries {
		if e := &o.entries[i]; e.wasLive {
			byKey[keys.ID(e.row.Key())] = e
		}
	}
	c.entries = make([]*entry, len(c.keys))
	for i, key := range c.keys {
		if c.entries[i] = byKey[keys.ID(key)]; c.entries[i] == nil {
			return notFound(c.table.Schema, key)
		}
	}
	return c.decide(&o.positions, c.entries)
}

// inOneList refuses rows of different lists, and leaves the others to decide.
func inOneList(decide decision) decision {
	return func(s *positions, entries []*entry) error {
		for _, e := range entries {
			if e.from != entries[0].from {
				return differentLists(s.table.Schema, entries[0].row.Key(), e.row.Key())
			}
		}
		return decide(s, entries)
	}
}

func notFound(model *schema.Schema, key change.Tuple) error {
	return fmt.Errorf("sortable: %s: %w", describe(model, key), gorm.ErrRecordNotFound)
}

func differentLists(model *schema.Schema, a, b change.Tuple) error {
	return fmt.Errorf("sortable: %s and %s: %w", describe(model, a), describe(model, b), ErrDifferentList)
}

// requireAll gives the error for a key by which none of the rows was found.
func requireAll(tx *store.Tx, table registry.Table, columns []*schema.Field, keys, rows []change.Tuple) error {
	found, err := tx.AsFound(table, columns, keys, rows)
	if i := slices.IndexFunc(found, func(key change.Tuple) bool { return key == nil }); i >= 0 {
		return notFound(table.Schema, keys[i])
	}
	return err
}

// describe names a row for an error.
func describe(model *schema.Schema, key change.Tuple) string {
	name := model.Name
	for _, value := range key {
		name += fmt.Sprintf(" %q", value.Text())
	}
	return name
}

// publish gives the caller's struct what the update stored for one of the keys.
func (c *command) publish(tx *store.Tx, index int, target reflect.Value) error {
	row := c.entries[index].row
	// The struct may have been read in another locale than the update's.
	var translated []*schema.Field
	if c.table.Localizer != nil {
		translated = c.table.Localizer.Translations(c.table.Name).Fields
	}
	for _, field := range c.table.Schema.Fields {
		stampedByGorm := field.AutoUpdateTime > 0 && row.Written(c.field) && row.Written(field)
		if stampedByGorm || c.table.Owns(field) && !slices.Contains(translated, field) {
			if err := tx.Store(target, field, row.New(field)); err != nil {
				return err
			}
		}
	}
	return nil
}
