package translatable_test

import (
	"context"
	"errors"
	"fmt"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type Dish struct {
	ID     uint
	Name   string `translatable:"true"`
	Note   string `translatable:"true"`
	Locale string `gorm:"-" translatable:"locale"`
}

// menu returns a database with an apple, which is Apfel in German, and a cake.
func menu(opts ...translatable.Option) *gorm.DB {
	db := dbtest.Example(translatable.New("en", opts...))
	dbtest.Must(db.AutoMigrate(&Dish{}))
	dbtest.Must(translatable.Migrate(db, &Dish{}))
	dbtest.Must(db.Create([]Dish{{Name: "Apple", Note: "sweet"}, {Name: "Cake", Note: "fresh"}}).Error)
	dbtest.Must(translatable.Set(db, &Dish{ID: 1}, "de", translatable.Values{"Name": "Apfel"}))
	return db
}

func Example() {
	type Fruit struct {
		ID   uint
		Name string `translatable:"true"`
	}
	db := dbtest.Example(translatable.New("en"))
	dbtest.Must(db.AutoMigrate(&Fruit{}))
	dbtest.Must(translatable.Migrate(db, &Fruit{}))
	db.Create([]Fruit{{Name: "Lemon"}, {Name: "Mango"}, {Name: "Pear"}})

	de := db.WithContext(translatable.WithLocale(context.Background(), "de"))
	de.Model(&Fruit{ID: 1}).Update("name", "Zitrone")
	de.Model(&Fruit{ID: 3}).Update("name", "Birne")

	var german, english []Fruit
	de.Order("name").Find(&german)
	db.Order("name").Find(&english)
	fmt.Println(german)
	fmt.Println(english)
	// Output:
	// [{3 Birne} {2 Mango} {1 Zitrone}]
	// [{1 Lemon} {2 Mango} {3 Pear}]
}

func Example_localeField() {
	db := menu()
	var dish Dish
	db.Clauses(translatable.In("de")).First(&dish)

	dish.Name = "Bratapfel"
	db.Save(&dish) // In German, as the struct is. The note is a fallback, and stays one.

	dish.Name = "Pomme"
	err := db.WithContext(translatable.WithLocale(context.Background(), "fr")).Save(&dish).Error
	fmt.Println(errors.Is(err, translatable.ErrLocaleMismatch))
	db.Clauses(translatable.In("fr")).Save(&dish)

	fmt.Println(translatable.All(db, &dish))
	// Output:
	// true
	// map[de:map[Name:Bratapfel] en:map[Name:Apple Note:sweet] fr:map[Name:Pomme]] <nil>
}

func Example_slugs() {
	type Topic struct {
		ID    uint
		Title string `translatable:"true"`
		Slug  string `sluggable:"from:Title" translatable:"true"`
	}
	db := dbtest.Example(translatable.New("en"), sluggable.New())
	dbtest.Must(db.AutoMigrate(&Topic{}))
	dbtest.Must(translatable.Migrate(db, &Topic{}))

	topic := Topic{Title: "Size"}
	db.Create(&topic)
	dbtest.Must(translatable.Set(db, &topic, "de", translatable.Values{"Title": "Größe"}))
	fmt.Println(sluggable.Find(db.Clauses(translatable.In("de")), &Topic{}, "size"))
	// Output: {groesse true} <nil>
}

func ExampleWithLocale() {
	db := menu()
	var dish Dish
	db.WithContext(translatable.WithLocale(context.Background(), "de_AT")).Where("name LIKE ?", "Apf%").First(&dish)
	fmt.Println(dish.Name, dish.Note, dish.Locale)
	// Output: Apfel sweet de-AT
}

func ExampleIn() {
	de := menu().WithContext(translatable.WithLocale(context.Background(), "de"))
	var dish Dish
	de.Clauses(translatable.In("en")).First(&dish)
	fmt.Println(dish.Name)
	// Output: Apple
}

func ExampleFallback() {
	db := menu(translatable.Fallback("gsw", "de"))
	var dish Dish
	db.Clauses(translatable.In("gsw")).First(&dish)
	fmt.Println(dish.Name)
	// Output: Apfel
}

func ExampleLocales() {
	db := menu(translatable.Locales("de"))
	fmt.Println(translatable.Set(db, &Dish{ID: 1}, "fr", translatable.Values{"Name": "Pomme"}))
	// Output: translatable: fr is not among the Locales (en, de): invalid locale
}

func ExampleNegotiate() {
	db := menu(translatable.Locales("de", "fr"))
	fmt.Println(translatable.Negotiate(db, "it, de-AT;q=0.8, en;q=0.5"), translatable.Negotiate(db, "ja"))
	// Output: de en
}

func ExampleNoFallback() {
	var dish Dish
	menu().Clauses(translatable.In("de"), translatable.NoFallback()).First(&dish)
	fmt.Printf("%q %q\n", dish.Name, dish.Note)
	// Output: "Apfel" ""
}

func ExampleTranslated() {
	var names []string
	menu().Model(&Dish{}).Clauses(translatable.In("de"), translatable.Translated()).Pluck("name", &names)
	fmt.Println(names)
	// Output: [Apfel]
}

func ExampleUntranslated() {
	var names []string
	menu().Model(&Dish{}).Clauses(translatable.In("de"), translatable.Untranslated()).Pluck("name", &names)
	fmt.Println(names)
	// Output: [Cake]
}

func ExampleSet() {
	db, apple := menu(), &Dish{ID: 1}
	dbtest.Must(translatable.Set(db, apple, "de", translatable.Values{"Name": nil, "Note": "süß"}))
	dbtest.Must(translatable.Reload(db, apple, "de"))
	fmt.Println(apple.Name, apple.Note)
	// Output: Apple süß
}

func ExampleSetAll() {
	db, cake := menu(), &Dish{ID: 2}
	dbtest.Must(translatable.SetAll(db, cake, translatable.Translations{
		"en": {"Name": "Pie"},
		"fr": {"Name": "Tarte", "Note": "fraîche"},
	}))
	fmt.Println(translatable.All(db, cake))
	// Output: map[en:map[Name:Pie Note:fresh] fr:map[Name:Tarte Note:fraîche]] <nil>
}

func ExampleAll() {
	fmt.Println(translatable.All(menu(), &Dish{ID: 1}))
	// Output: map[de:map[Name:Apfel] en:map[Name:Apple Note:sweet]] <nil>
}

func ExampleRemove() {
	db, apple := menu(), &Dish{ID: 1}
	dbtest.Must(translatable.Remove(db, apple, "de"))
	fmt.Println(translatable.All(db, apple))
	// Output: map[en:map[Name:Apple Note:sweet]] <nil>
}

func ExampleReload() {
	dish := Dish{ID: 1}
	dbtest.Must(translatable.Reload(menu(), &dish, "de"))
	fmt.Println(dish.Name, dish.Locale)
	// Output: Apfel de
}

func ExampleImportGedmo() {
	db := menu()
	db.Exec("CREATE TABLE ext_translations (id integer, locale text, object_class text, field text, foreign_key text, content text)")
	db.Exec(`INSERT INTO ext_translations VALUES (1, 'fr_FR', 'App\Entity\Dish', 'name', '2', 'Gâteau')`)

	fmt.Println(translatable.ImportGedmo(db, &Dish{}, `App\Entity\Dish`))
	fmt.Println(translatable.All(db, &Dish{ID: 2}))
	// Output:
	// 1 <nil>
	// map[en:map[Name:Cake Note:fresh] fr-FR:map[Name:Gâteau]] <nil>
}
