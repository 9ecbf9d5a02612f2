package softdelete_test

import (
	"database/sql"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type Firm struct {
	gorm.Model
	Name string
}

type Skill struct {
	gorm.Model
	Name string
}

type Clerk struct {
	gorm.Model
	Name   string
	Age    int
	FirmID *uint
	Firm   *Firm
	Skills []Skill `gorm:"many2many:clerk_skills"`
}

func TestAModelWithoutTagsKeepsGORMsSQL(t *testing.T) {
	type statement = func(*gorm.DB) *gorm.DB
	stored := func() *Clerk { return &Clerk{Model: gorm.Model{ID: 7, CreatedAt: dbtest.T1}, Name: "a"} }
	conditions := []statement{
		func(db *gorm.DB) *gorm.DB { return db.Where("name = ?", "a") },
		func(db *gorm.DB) *gorm.DB {
			return db.Where("name = ? AND age > ?", "a", 1).Where("color IN ?", []int{1, 2})
		},
		func(db *gorm.DB) *gorm.DB { return db.Where("name = ? OR age > ?", "a", 1) },
		func(db *gorm.DB) *gorm.DB { return db.Where("name = @name", sql.Named("name", "a")) },
		func(db *gorm.DB) *gorm.DB { return db.Where(map[string]any{"name": "a", "age": 1}) },
		func(db *gorm.DB) *gorm.DB {
			return db.Where(&Clerk{Name: "a"}).Not("age = ?", 1).Not(map[string]any{"id": 1, "age": 2})
		},
		func(db *gorm.DB) *gorm.DB {
			return db.Where("name = ?", "a").Or("age = ? AND id = 1", 1).Or(&Clerk{Age: 2})
		},
		func(db *gorm.DB) *gorm.DB { return db.Or("age = ?", 1) },
		func(db *gorm.DB) *gorm.DB { return db.Where(db.Where("age = 1").Or("age = 2")).Where("id > 0") },
		func(db *gorm.DB) *gorm.DB {
			return db.Where("firm_id IN (?)", db.Model(&Firm{}).Select("id").Where("name <> ''"))
		},
		func(db *gorm.DB) *gorm.DB { return db.Clauses(clause.Like{Column: "name", Value: "a%"}).Unscoped() },
		func(db *gorm.DB) *gorm.DB { return db.Session(&gorm.Session{AllowGlobalUpdate: true}) },
	}
	finishers := []statement{
		func(db *gorm.DB) *gorm.DB { return db.Find(&[]Clerk{}) },
		func(db *gorm.DB) *gorm.DB { return db.First(stored()) },
		func(db *gorm.DB) *gorm.DB { return db.Model(&Clerk{}).Count(new(int64)) },
		func(db *gorm.DB) *gorm.DB { return db.Joins("Firm").Find(&[]Clerk{}) },
		func(db *gorm.DB) *gorm.DB {
			return db.Joins("Firm", db.Session(&gorm.Session{NewDB: true}).Where(&Firm{Name: "f"})).Find(&[]Clerk{})
		},
		func(db *gorm.DB) *gorm.DB { return db.Model(&Clerk{}).Update("name", "b") },
		func(db *gorm.DB) *gorm.DB {
			return db.Model(stored()).Updates(map[string]any{"name": "b", "age": gorm.Expr("age + 1")})
		},
		func(db *gorm.DB) *gorm.DB { return db.Model(stored()).Updates(Clerk{Name: "b", Age: 2}) },
		func(db *gorm.DB) *gorm.DB { return db.Model(&Clerk{}).Updates(stored()) },
		func(db *gorm.DB) *gorm.DB {
			return db.Model([]*Clerk{stored(), {Model: gorm.Model{ID: 8}}}).Update("age", 1)
		},
		func(db *gorm.DB) *gorm.DB { return db.Model(stored()).Select("Age").Updates(Clerk{}) },
		func(db *gorm.DB) *gorm.DB { return db.Model(stored()).UpdateColumn("age", 1) },
		func(db *gorm.DB) *gorm.DB { return db.Updates(stored()) },
		func(db *gorm.DB) *gorm.DB { return db.Save(stored()) },
		func(db *gorm.DB) *gorm.DB { return db.Delete(stored()) },
		func(db *gorm.DB) *gorm.DB { return db.Delete(&Clerk{}, []int{1, 2}) },
		func(db *gorm.DB) *gorm.DB { return db.Create([]*Clerk{{Name: "a"}, {Name: "b"}}) },
		func(db *gorm.DB) *gorm.DB { return db.Clauses(clause.OnConflict{DoNothing: true}).Create(stored()) },
		func(db *gorm.DB) *gorm.DB {
			_ = db.Model(stored()).Association("Skills").Find(&[]Skill{})
			return db
		},
	}
	dbtest.Each(t, func(t *testing.T, plain *dbtest.DB) {
		all := plain.Reopen(&gorm.Config{}).With(softdelete.New(), sluggable.New(), sortable.New(), timestampable.New(), translatable.New("en"))
		for i, condition := range conditions {
			for j, finish := range finishers {
				text := func(db *dbtest.DB) []string {
					return db.Statements(func() { finish(condition(db.Session(&gorm.Session{DryRun: true, SkipDefaultTransaction: true}))) })
				}
				want := text(plain)
				require.NotEmpty(t, want)
				if strings.Contains(want[len(want)-1], "a%") && strings.Contains(want[len(want)-1], "=NULL") {
					continue // An Unscoped Save leaves the marker alone.
				}
				assert.Equal(t, want, text(all), "condition %d, statement %d", i, j)
			}
		}
	})
}
