package sluggable_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
)

// Category declares no relation to Product.
type Category struct {
	ID        uint
	Name      string
	ParentID  *uint
	Parent    *Category
	Children  []*Category `gorm:"foreignKey:ParentID"`
	Slug      string      `gorm:"size:40;uniqueIndex" sluggable:"from:Name;parent:Parent;history"`
	DeletedAt gorm.DeletedAt
}

type Product struct {
	ID         uint
	Name       string
	CategoryID *uint
	Category   *Category
	Slug       string `gorm:"size:50" sluggable:"from:Name;parent:Category;history;reserved:new"`
}

func setupShop(db *dbtest.DB) { setup(db, &Category{}, &Product{}) }

// branch creates categories, each under the one before.
func branch(t *testing.T, db *dbtest.DB, names ...string) []*Category {
	t.Helper()
	var rows []*Category
	var parent *uint
	for _, name := range names {
		rows = append(rows, create(t, db, Category{Name: name, ParentID: parent}))
		id := rows[len(rows)-1].ID
		parent = &id
	}
	return rows
}

func under(parent *Category) *uint {
	id := parent.ID
	return &id
}

func TestARenameReachesDescendantsByKey(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupShop(db)
		car, cars := branch(t, db, "car", "x", "deep"), branch(t, db, "cars", "y")
		dbtest.OK(t, db.Create([]*Product{
			{Name: "p", CategoryID: under(car[2])}, {Name: "p", CategoryID: under(car[2])}, {Name: "p", Slug: "By Hand", CategoryID: under(car[0])},
			{Name: "new", CategoryID: under(cars[0])}, {Name: "p"},
		}))
		dbtest.OK(t, db.Delete(car[2]))

		// This pool has only been told of Product by Migrate.
		other := db.Reopen(&gorm.Config{}).With(sluggable.New())
		require.NoError(t, sluggable.Migrate(other.DB, &Product{}))
		assert.EqualValues(t, 1, dbtest.OK(t, other.Model(car[0]).Update("name", "bus")))

		assert.Equal(t, []string{"bus", "bus/x", "bus/x/deep", "cars", "cars/y"}, slugs(t, db, "categories"))
		assert.Equal(t, []string{"bus/x/deep/p", "bus/x/deep/p-1", "bus/by-hand", "cars/new-1", "p"}, slugs(t, db, "products"))
		assert.Equal(t, moved("bus/x"), finds(t, db.DB, "car/x", load[Category](t, db, car[1].ID)))
		assert.Equal(t, moved("bus/x/deep/p-1"), finds(t, db.DB, "car/x/deep/p-1", load[Product](t, db, 2)))
	})
}

func TestAMoveTakesTheSubtreeAlong(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupShop(db)
		a, b := branch(t, db, "a", "x", "leaf"), branch(t, db, "b", "x")
		dbtest.OK(t, db.Model(a[1]).Update("parent_id", b[0].ID))
		assert.Equal(t, []string{"a", "b/x-1", "b/x-1/leaf", "b", "b/x"}, slugs(t, db, "categories"))
		dbtest.OK(t, db.Model(a[1]).Update("parent_id", nil))
		assert.Equal(t, []string{"a", "x", "x/leaf", "b", "b/x"}, slugs(t, db, "categories"))

		require.NoError(t, db.Model(a[0]).Association("Children").Append(a[1]))
		assert.Equal(t, []string{"a", "a/x", "a/x/leaf", "b", "b/x"}, slugs(t, db, "categories"))
		require.NoError(t, db.Model(b[0]).Association("Children").Clear())
		assert.Equal(t, "x-1", load[Category](t, db, b[1].ID).Slug, "x is another row's old slug")
	})
}

func TestARowCannotBeItsOwnAncestor(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupShop(db)
		rows, other := branch(t, db, "a", "b", "c"), branch(t, db, "d")[0]
		fifty := uint(50)
		for _, result := range []*gorm.DB{
			db.Model(&Category{ID: rows[0].ID}).Update("parent_id", rows[0].ID),
			db.Model(&Category{ID: rows[0].ID}).Update("parent_id", rows[2].ID),
			db.Model(&Category{ID: rows[1].ID}).UpdateColumn("parent_id", rows[2].ID),
			db.Save([]*Category{{ID: rows[0].ID, Name: "a", ParentID: under(other)}, {ID: other.ID, Name: "d", ParentID: under(rows[2])}}),
			db.Create(&Category{ID: 50, ParentID: &fifty}),
		} {
			require.ErrorIs(t, result.Error, sluggable.ErrCycle)
		}
		assert.Equal(t, []string{"a", "a/b", "a/b/c", "d"}, slugs(t, db, "categories"))

		rows[0].ParentID, rows[1].ParentID = under(rows[1]), nil
		dbtest.OK(t, db.Save(rows))
		assert.Equal(t, []string{"b/a", "b", "b/c", "d"}, slugs(t, db, "categories"), "parent and child may trade places")
	})
}

func TestParentsAndChildrenInOneWrite(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupShop(db)
		root := create(t, db, Category{Name: "a", Children: []*Category{{Name: "b", Children: []*Category{{Name: "c"}}}}})
		assert.Equal(t, "a/b/c", root.Children[0].Children[0].Slug)
		ten, eleven := uint(10), uint(11)
		dbtest.OK(t, db.Create([]*Category{{ID: ten, Name: "a"}, {ID: eleven, Name: "e", ParentID: &ten}, {ID: 12, Name: "f", ParentID: &eleven}}))

		var all []Category
		dbtest.OK(t, db.Order("id DESC").Find(&all))
		all[5].Name, all[3].Name = "x", "z"
		dbtest.OK(t, db.Save(&all))
		assert.Equal(t, []string{"x", "x/b", "x/b/z", "a-1", "a-1/e", "a-1/e/f"}, slugs(t, db, "categories"))
		assert.Equal(t, []string{"x/b/z", "x/b", "x"}, []string{all[3].Slug, all[4].Slug, all[5].Slug})
	})
}

func TestAStaleChildKeepsItsNewPath(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupShop(db)
		car := branch(t, db, "car")[0]
		product := create(t, db, Product{Name: "x", CategoryID: under(car)})
		stale := *product
		dbtest.OK(t, db.Model(car).Update("name", "bus"))
		dbtest.OK(t, db.Save(product))
		assert.Equal(t, "bus/x", product.Slug)
		stale.Name = "y"
		dbtest.OK(t, db.Save(&stale))
		assert.Equal(t, []string{"bus/y"}, slugs(t, db, "products"))
	})
}

func TestAManualSlugNamesTheOwnPartOfAPath(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupShop(db)
		car := branch(t, db, "car")[0]
		product := create(t, db, Product{Slug: "car/Mine", CategoryID: under(car)})
		assert.Equal(t, "car/mine", product.Slug)
		for given, want := range map[string]string{"car/One": "car/one", "two": "car/two", "My Own/Slug!": "car/my-own-slug"} {
			product.Slug = given
			dbtest.OK(t, db.Save(product))
			assert.Equal(t, want, product.Slug)
		}
	})
}

func TestAPathIsCutToFitOrRefused(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupShop(db)
		rows := branch(t, db, "a", "child")
		long := strings.Repeat("x", 36)
		dbtest.OK(t, db.Model(rows[0]).Update("name", long))
		assert.Equal(t, []string{long, long + "/chi"}, slugs(t, db, "categories"))
		dbtest.OK(t, db.Model(rows[0]).Update("name", "a"))
		history := slugs(t, db, "categories_slug_history")

		for _, in := range []func(func(*gorm.DB) error) error{
			func(write func(*gorm.DB) error) error { return write(db.DB) },
			func(write func(*gorm.DB) error) (err error) {
				require.NoError(t, db.Transaction(func(tx *gorm.DB) error { err = write(tx); return nil }))
				return err
			},
		} {
			err := in(func(tx *gorm.DB) error { return tx.Model(rows[0]).Update("name", long+"xxx").Error })
			require.ErrorIs(t, err, gorm.ErrInvalidData)
			require.ErrorContains(t, err, `xxx/child" has no room in 40 characters`)
			assert.Equal(t, "a", rows[0].Slug)
			assert.Equal(t, []string{"a", "a/child"}, slugs(t, db, "categories"))
			assert.Equal(t, history, slugs(t, db, "categories_slug_history"))
		}
	})
}

func TestAParentIsFoundByAnyReferenceAndMayHaveNoSlug(t *testing.T) {
	type Country struct {
		ID   uint
		Code string `gorm:"size:2;unique"`
		Name string
		Slug *string `sluggable:"from:Name"`
	}
	type City struct {
		ID          uint
		Name        string
		CountryCode string   `gorm:"size:2"`
		Country     *Country `gorm:"foreignKey:CountryCode;references:Code"`
		Slug        string   `sluggable:"from:Name;parent:Country;updatable:false;suffix:.html"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Country{}, &City{})
		city := create(t, db, City{Name: "Oslo", Country: &Country{Code: "no"}})
		assert.Equal(t, "oslo.html", city.Slug)
		dbtest.OK(t, db.Model(city).Update("name", "Christiania"))
		dbtest.OK(t, db.Model(city.Country).Update("name", "Norge"))
		assert.Equal(t, []string{"norge/oslo.html"}, slugs(t, db, "cities"))
	})
}

func TestARenameCostsStatementsPerLevelNotPerRow(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupShop(db)
		cost := func(name string, width int) int {
			root := branch(t, db, name)[0]
			children, products := make([]*Category, width), make([]*Product, width)
			for i := range children {
				children[i] = &Category{Name: "c" + strconv.Itoa(i), ParentID: under(root)}
			}
			dbtest.OK(t, db.Create(children))
			for i := range products {
				products[i] = &Product{Name: "p", CategoryID: under(children[i])}
			}
			dbtest.OK(t, db.Create(products))
			return len(db.Statements(func() { dbtest.OK(t, db.Model(root).Update("name", name+" renamed")) }))
		}
		few := cost("few", 3)
		assert.LessOrEqual(t, cost("many", 500), few)
		assert.Equal(t, "many-renamed/c499/p", load[Product](t, db, 503).Slug)
	})
}
