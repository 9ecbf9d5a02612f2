package sluggable_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// open returns an empty database with the plugin and the models' tables.
func open(models ...any) *gorm.DB {
	db := dbtest.Example(sluggable.New())
	dbtest.Must(db.AutoMigrate(models...))
	dbtest.Must(sluggable.Migrate(db, models...))
	return db
}

func Example() {
	type Post struct {
		ID    uint
		Title string
		Slug  string `gorm:"size:120;uniqueIndex" sluggable:"from:Title"`
	}
	db := open(&Post{})

	posts := []Post{{Title: "Größe & Maß"}, {Title: "Größe & Maß"}}
	db.Create(&posts)
	fmt.Println(posts[0].Slug, posts[1].Slug)
	db.Model(&posts[0]).Update("title", "Привет, мир")
	fmt.Println(posts[0].Slug)
	// Output:
	// grosse-and-mass grosse-and-mass-1
	// privet-mir
}

func Example_spelling() {
	type Post struct {
		ID     uint
		Title  string
		German string `sluggable:"from:Title;lang:de"`
		Native string `sluggable:"from:Title;unicode"`
		Wiki   string `sluggable:"from:Title;style:camel;separator:_"`
		File   string `gorm:"size:14" sluggable:"from:Title;prefix:p-;suffix:.html"`
	}
	db := open(&Post{})

	post := Post{Title: "Größe & Maß"}
	db.Create(&post)
	fmt.Println(post.German, post.Native, post.Wiki, post.File)
	// Output: groesse-und-mass größe-maß Grosse_And_Mass p-grosse.html
}

func Example_manual() {
	type Post struct {
		ID    uint
		Title string
		Slug  string `sluggable:"from:Title;updatable:false"`
	}
	db := open(&Post{})

	post := Post{Title: "First", Slug: "My Own/Slug!"}
	db.Create(&post)
	db.Model(&post).Update("title", "Second")
	fmt.Println(post.Slug)
	db.Model(&post).Update("slug", "")
	fmt.Println(post.Slug)
	// Output:
	// my-own-slug
	// second
}

func Example_scopeAndReserved() {
	type Page struct {
		ID       uint
		TenantID int
		Title    string
		Slug     string `sluggable:"from:Title;scope:TenantID;reserved:new,edit"`
	}
	db := open(&Page{})

	pages := []Page{{TenantID: 1, Title: "About"}, {TenantID: 2, Title: "About"}, {TenantID: 2, Title: "New"}}
	db.Create(&pages)
	fmt.Println(pages[0].Slug, pages[1].Slug, pages[2].Slug)
	// Output: about about new-1
}

func Example_paths() {
	type Folder struct {
		ID       uint
		Name     string
		ParentID *uint
		Parent   *Folder
		Slug     string `sluggable:"from:Name;parent:Parent"`
	}
	db := open(&Folder{})

	wheels := Folder{Name: "Wheels", Parent: &Folder{Name: "Car"}}
	db.Create(&wheels)
	fmt.Println(wheels.Slug)
	db.Model(wheels.Parent).Update("name", "Bus")
	db.First(&wheels)
	fmt.Println(wheels.Slug)
	err := db.Model(wheels.Parent).Update("parent_id", wheels.ID).Error
	fmt.Println(errors.Is(err, sluggable.ErrCycle))
	// Output:
	// car/wheels
	// bus/wheels
	// true
}

func Example_translated() {
	type Guide struct {
		ID    uint
		Title string `translatable:"true"`
		Slug  string `gorm:"size:120;uniqueIndex" sluggable:"from:Title" translatable:"true"`
	}
	db := dbtest.Example(sluggable.New(), translatable.New("en"))
	dbtest.Must(errors.Join(db.AutoMigrate(&Guide{}), sluggable.Migrate(db, &Guide{}), translatable.Migrate(db, &Guide{})))

	guide := Guide{Title: "Size"}
	db.Create(&guide)
	dbtest.Must(translatable.Set(db, &guide, "de", translatable.Values{"Title": "Größe"}))
	fmt.Println(sluggable.Find(db.Clauses(translatable.In("de")), &Guide{}, "size"))
	// Output: {groesse true} <nil>
}

func ExampleFind() {
	db := open(&Article{})
	article := Article{Title: "Red"}
	db.Create(&article)
	db.Model(&article).Update("title", "Blue")

	mux := http.NewServeMux()
	mux.HandleFunc("GET /articles/{slug...}", func(w http.ResponseWriter, r *http.Request) {
		var article Article
		match, err := sluggable.Find(db.WithContext(r.Context()), &article, r.PathValue("slug"))
		switch {
		case errors.Is(err, gorm.ErrRecordNotFound):
			http.NotFound(w, r)
		case err != nil:
			http.Error(w, "try again later", http.StatusInternalServerError)
		case match.Moved:
			to := url.URL{Path: "/articles/" + match.Slug, RawQuery: r.URL.RawQuery}
			http.Redirect(w, r, to.String(), http.StatusMovedPermanently)
		default:
			fmt.Fprintln(w, article.Title)
		}
	})

	for _, path := range []string{"/articles/red", "/articles/blue", "/articles/1"} {
		response := httptest.NewRecorder()
		mux.ServeHTTP(response, httptest.NewRequest(http.MethodGet, path, nil))
		fmt.Printf("%d %q\n", response.Code, response.Header().Get("Location"))
	}
	// Output:
	// 301 "/articles/blue"
	// 200 ""
	// 404 ""
}

func ExampleFindBy() {
	type Airport struct {
		ID         uint
		Name, IATA string
		Slug       string `sluggable:"from:Name"`
		Short      string `sluggable:"from:IATA"`
	}
	db := open(&Airport{})
	db.Create(&Airport{Name: "Oslo Gardermoen", IATA: "OSL"})

	var airport Airport
	_, err := sluggable.FindBy(db, &airport, "Short", "osl")
	fmt.Println(airport.Slug, err)
	// Output: oslo-gardermoen <nil>
}

func ExampleBackfill() {
	db := open(&Note{})
	db.Exec("INSERT INTO notes (title) VALUES ('Old'), ('Old')")

	filled, err := sluggable.Backfill(db, &Note{})
	var slugs []string
	db.Model(&Note{}).Order("id").Pluck("slug", &slugs)
	fmt.Println(filled, slugs, err)
	// Output: 2 [old old-1] <nil>
}

func ExampleSkip() {
	db := open(&Note{})

	note := Note{Title: "Imported", Slug: "Legacy_URL.php"}
	db.Clauses(sluggable.Skip()).Create(&note)
	fmt.Println(note.Slug)
	// Output: Legacy_URL.php
}

func ExampleWithSlugifier() {
	db := dbtest.Example(sluggable.New(sluggable.WithSlugifier(func(text, _ string) string {
		return strings.NewReplacer("+", "p", "#", "sharp", " ", "-").Replace(text)
	})))
	dbtest.Must(db.AutoMigrate(&Note{}))

	note := Note{Title: "C++ or C#"}
	db.Create(&note)
	fmt.Println(note.Slug)
	// Output: cpp-or-csharp
}
