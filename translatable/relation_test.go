package translatable_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type Aisle struct {
	ID     uint
	Name   string `translatable:"true"`
	Locale string `gorm:"-" translatable:"locale"`
}

type Category struct {
	ID       uint
	Name     string `translatable:"true"`
	Locale   string `gorm:"-" translatable:"locale"`
	AisleID  *uint
	Aisle    *Aisle
	Products []Product
}

type Label struct {
	ID   uint
	Name string `translatable:"true"`
}

type Picture struct {
	ID       uint
	File     string
	Products []Product
}

type Product struct {
	ID         uint
	Name       string `translatable:"true"`
	CategoryID *uint
	Category   *Category
	PictureID  *uint `gorm:"index" translatable:"true"`
	Picture    *Picture
	Labels     []Label `gorm:"many2many:product_labels"`
}

// Offer has no translations of its own.
type Offer struct {
	ID        uint
	ProductID uint
	Product   Product
}

// shop stores an apple (Apfel) under fruit (Obst), a pea (Erbse) under greens
// (Gemüse), and a stone with no category or translation.
func shop(t *testing.T, db *dbtest.DB) (de *gorm.DB) {
	t.Helper()
	setup(db, &Aisle{}, &Category{}, &Label{}, &Picture{}, &Product{}, &Offer{})
	named := func(name string) stored { return stored{"de": {"Name": name}} }
	aisle := create(t, db, Aisle{Name: "fresh"}, named("Frisches"))
	fruit := create(t, db, Category{Name: "fruit", AisleID: &aisle.ID}, named("Obst"))
	greens := create(t, db, Category{Name: "greens"}, named("Gemüse"))
	labels := []Label{*create(t, db, Label{Name: "cheap"}, named("günstig")), *create(t, db, Label{Name: "organic"}, named("bio"))}
	english, german := create(t, db, Picture{File: "en.png"}, nil), create(t, db, Picture{File: "de.png"}, nil)
	apple := create(t, db, Product{Name: "apple", CategoryID: &fruit.ID, PictureID: &english.ID, Labels: labels}, stored{"de": {"Name": "Apfel", "PictureID": german.ID}})
	create(t, db, Product{Name: "pea", CategoryID: &greens.ID, PictureID: &english.ID}, named("Erbse"))
	create(t, db, Product{Name: "stone"}, nil)
	create(t, db, Offer{ProductID: apple.ID}, nil)
	return in(db, "de")
}

func TestJoinedModelsAreTranslated(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		de := shop(t, db)
		name := clause.Column{Table: "Category", Name: "name"}
		var products []Product
		assert.Len(t, db.Statements(func() {
			dbtest.OK(t, de.Joins("Category").Joins("Category.Aisle").Order("products.id").Find(&products))
		}), 1)
		require.Len(t, products, 3)
		assert.Equal(t, &Category{1, "Obst", "de", ptr[uint](1), &Aisle{1, "Frisches", "de"}, nil}, products[0].Category)
		assert.Nil(t, products[1].Category.Aisle)
		assert.Nil(t, products[2].Category)

		names := func(query *gorm.DB) []string {
			var found []Product
			dbtest.OK(t, query.Find(&found))
			names := []string{}
			for _, product := range found {
				names = append(names, product.Name)
			}
			return names
		}
		assert.Equal(t, []string{"Erbse", "Apfel"}, names(de.InnerJoins("Category").Order(clause.OrderByColumn{Column: name})))
		assert.Equal(t, []string{"Apfel"}, names(de.Joins("Category").Where(clause.Eq{Column: name, Value: "Obst"})))
		assert.Equal(t, []string{"Erbse"}, names(de.InnerJoins("Category", db.Where(&Category{Name: "Gemüse"}))))

		var offer Offer
		dbtest.OK(t, de.Joins("Product.Category").First(&offer))
		assert.Equal(t, []string{"Apfel", "Obst"}, []string{offer.Product.Name, offer.Product.Category.Name})

		product, err := gorm.G[Product](db.DB, translatable.In("de")).Joins(clause.LeftJoin.Association("Category").As("c"), nil).Where("c.name = ?", "Obst").First(t.Context())
		require.NoError(t, err)
		assert.Equal(t, "Apfel", product.Name)
	})
}

func TestPreloadsAndAssociationsAreTranslated(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		de := shop(t, db)
		byName := func(db *gorm.DB) *gorm.DB { return db.Order("name") }
		for _, session := range []*gorm.DB{de, db.Clauses(translatable.In("de"))} {
			var offer Offer
			dbtest.OK(t, session.Preload("Product.Category.Aisle").Preload("Product.Labels", byName).First(&offer))
			assert.Equal(t, &Aisle{1, "Frisches", "de"}, offer.Product.Category.Aisle)
			assert.Equal(t, []Label{{2, "bio"}, {1, "günstig"}}, offer.Product.Labels)
		}

		for _, query := range []gorm.Interface[Category]{gorm.G[Category](de), gorm.G[Category](db.DB, translatable.In("de"))} {
			category, err := query.Preload("Products", func(products gorm.PreloadBuilder) error {
				products.Order("name").LimitPerRecord(1)
				return nil
			}).First(de.Statement.Context)
			require.NoError(t, err)
			assert.Equal(t, "Apfel", category.Products[0].Name)
		}

		var labels []Label
		require.NoError(t, de.Model(&Product{ID: 1}).Association("Labels").Find(&labels, "name = ?", "bio"))
		assert.Equal(t, []Label{{2, "bio"}}, labels)
		assert.EqualValues(t, 1, de.Model(&Category{ID: 1}).Where("name = ?", "Apfel").Association("Products").Count())

		require.NoError(t, translatable.Remove(db.DB, &Label{ID: 1}, "de"))
		product := load[Product](t, de.Clauses(translatable.Translated()).Preload("Labels"), 1)
		assert.Equal(t, []Label{{2, "bio"}}, product.Labels)
	})
}

func TestATranslatedForeignKeyLeadsToThatLocalesRow(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		de := shop(t, db)
		assert.Equal(t, "de.png", load[Product](t, de.Preload("Picture"), 1).Picture.File)
		assert.Equal(t, "de.png", load[Product](t, de.Joins("Picture"), 1).Picture.File)
		assert.Equal(t, "en.png", load[Product](t, de.Joins("Picture"), 2).Picture.File)
		assert.Equal(t, "en.png", load[Product](t, db.Preload("Picture"), 1).Picture.File)

		var pictures []Picture
		dbtest.OK(t, de.Preload("Products").Order("id").Find(&pictures))
		require.Len(t, pictures[0].Products, 1)
		require.Len(t, pictures[1].Products, 1)
		assert.Equal(t, []string{"Erbse", "Apfel"}, []string{pictures[0].Products[0].Name, pictures[1].Products[0].Name})

		require.NoError(t, de.Model(&Product{ID: 2}).Association("Picture").Append(&Picture{File: "erbse.png"}))
		assert.Equal(t, stored{"en": {"Name": "pea", "PictureID": uint(1)}, "de": {"Name": "Erbse", "PictureID": uint(3)}}, all(t, db, &Product{ID: 2}))
	})
}

func TestSavingAParentGivesItsLoadedRelationsNoTranslation(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		shop(t, db)
		fr := in(db, "fr")
		for _, session := range []*gorm.DB{fr, fr.Session(&gorm.Session{FullSaveAssociations: true})} {
			dbtest.OK(t, session.Save(load[Category](t, fr.Preload("Aisle").Preload("Products.Labels"), 1)))
		}
		for _, table := range []string{"aisle", "category", "label", "product"} {
			assert.Zero(t, count(t, db.Table(table+"_translations").Where("locale = 'fr'")), table)
		}

		product := load[Product](t, fr.Preload("Labels"), 1)
		product.Labels = append(product.Labels, Label{Name: "frais"})
		dbtest.OK(t, db.Clauses(translatable.In("fr")).Save(product))
		assert.Equal(t, []string{"frais"}, pluck[string](t, db.Table("label_translations").Where("locale = 'fr'"), "name"))
	})
}
