package pipeline_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/migrate"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
	"github.com/gorm-behaviors/behaviors/sluggable"
)

// countable is a whole behavior that the core knows nothing of. A field tagged
// countable:"per:List" gives a new row the number of rows that its List had.
type countable struct{ order int }

func (countable) Name() string                   { return "countable" }
func (c countable) Order() int                   { return c.order }
func (c countable) Initialize(db *gorm.DB) error { return pipeline.Register(db, c) }

func (c countable) Describe(model *schema.Schema) (registry.Rules, error) {
	tags, err := meta.Tags(model, c.Name(), "per")
	if err != nil || len(tags) == 0 {
		return nil, err
	}
	per, err := tags[0].Column("per", tags[0].Text("per"))
	return &counter{tags[0].Field, per}, err
}

func migrateCountable(db *gorm.DB, models ...any) error {
	return migrate.Run[*counter](db, countable{}.Name(), models)
}

type counter struct{ field, per *schema.Field }

func (c *counter) Owned() []*schema.Field             { return []*schema.Field{c.field} }
func (*counter) TakesLocks()                          {}
func (c *counter) Compare(schema *migrate.Comparison) { schema.Fills(c.field) }

func (c *counter) Plan(w *pipeline.Write) (*pipeline.Step, error) {
	if w.Kind != change.Create {
		return nil, nil
	}
	return &pipeline.Step{
		LocksBefore: func(locks *lock.Set) error {
			for _, row := range w.Rows.Active() {
				locks.Add(lock.List, nil, c.field.DBName, row.New(c.per).Text())
			}
			return nil
		},
		Apply: func() error { return c.count(w) },
	}, nil
}

func (c *counter) count(w *pipeline.Write) error {
	added := map[string]int{}
	for _, row := range w.Rows.Active() {
		value := row.New(c.per)
		stored, err := w.Tx.Select(store.Query{
			Table: w.Table, Fields: w.Table.Key(), Reading: store.UnderLock,
			Where: []clause.Expression{clause.Eq{Column: c.per.DBName, Value: value}},
		})
		if err != nil {
			return err
		}
		row.Set(c.field, change.Int(int64(len(stored)+added[value.Text()])))
		added[value.Text()]++
	}
	return nil
}

func TestASixthBehaviorDeclaresItsOwnPlaceInTheOrder(t *testing.T) {
	type Draft struct {
		ID      uint
		Title   string
		Slug    string `gorm:"size:20" sluggable:"from:Title;unique:false"`
		Earlier int    `countable:"per:Slug"`
	}
	dbtest.Each(t, func(t *testing.T, base *dbtest.DB) {
		// Before sluggable, it sees three empty slugs.
		for order, want := range map[int][]int{150: {0, 1, 2}, 250: {0, 0, 1}} {
			db := base.Reopen(&gorm.Config{}).With(countable{order}, sluggable.New()).Setup([]any{&Draft{}}, migrateCountable)
			db.Empty("drafts")
			dbtest.OK(t, db.Create([]*Draft{{Title: "A"}, {Title: "B"}, {Title: "A"}}))
			var got []int
			dbtest.OK(t, db.Model(&Draft{}).Order("id").Pluck("earlier", &got))
			assert.Equal(t, want, got, "order %d", order)
		}
	})
}
