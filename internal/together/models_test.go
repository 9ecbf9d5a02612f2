package together_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// Section has all five behaviors, and every hook.
type Section struct {
	ID       uint
	Name     string            `gorm:"size:100" translatable:"true"`
	Slug     string            `gorm:"size:100;uniqueIndex" sluggable:"from:Name;history" translatable:"true"`
	Position sortable.Position `sortable:"position"`
	Articles []*Article        `softdelete:"cascade"`
	timestampable.Timestamps
	softdelete.Deletable
	hooks
}

// Article has all five behaviors and no hook, which lets some writes go without a savepoint.
type Article struct {
	ID          uint
	AuthorID    *uint
	SectionID   uint
	Section     *Section          `timestampable:"touch"`
	Title       string            `gorm:"size:100" translatable:"true"`
	Slug        string            `gorm:"size:190;uniqueIndex" sluggable:"from:Title;parent:Section;history" translatable:"true"`
	Position    sortable.Position `sortable:"position;group:SectionID;unique"`
	Status      string            `gorm:"size:20"`
	PublishedAt *time.Time        `timestampable:"on:change;field:Status;value:published"`
	Authors     []*Author         `gorm:"many2many:credits"`
	timestampable.Timestamps
	softdelete.Deletable
}

// Author has no behavior, but its writes reach those of its articles.
type Author struct {
	ID       uint
	Name     string
	Articles []*Article
}

// Credit orders an article's authors.
type Credit struct {
	ArticleID uint              `gorm:"primaryKey"`
	AuthorID  uint              `gorm:"primaryKey"`
	Position  sortable.Position `sortable:"position;group:ArticleID"`
}

// Post has all five behaviors and no relation, so no parent's lock makes its writers take turns.
type Post struct {
	ID          uint
	ListID      uint
	Title       string            `gorm:"size:100" translatable:"true"`
	Slug        string            `gorm:"size:120;uniqueIndex" sluggable:"from:Title;history" translatable:"true"`
	Position    sortable.Position `sortable:"position;group:ListID"`
	Status      string            `gorm:"size:20"`
	PublishedAt *time.Time        `timestampable:"on:change;field:Status;value:published"`
	timestampable.Timestamps
	softdelete.Deletable
}

// magazineTables are the tables of Section, Article, Author and Credit, children first.
var magazineTables = []string{
	"credits", "article_translations", "articles_slug_history", "articles",
	"section_translations", "sections_slug_history", "sections", "authors",
}

func allFive() []gorm.Plugin {
	return []gorm.Plugin{softdelete.New(), sluggable.New(), sortable.New(), timestampable.New(), translatable.New("en")}
}

var migrations = []dbtest.Migration{softdelete.Migrate, sluggable.Migrate, sortable.Migrate, timestampable.Migrate, translatable.Migrate}

// register readies a connection to tables that exist already.
func register(db *gorm.DB) error {
	for _, plugin := range allFive() {
		if err := db.Use(plugin); err != nil {
			return err
		}
	}
	return db.SetupJoinTable(&Article{}, "Authors", &Credit{})
}

func setupMagazine(t testing.TB, db *dbtest.DB) {
	t.Helper()
	require.NoError(t, register(db.DB))
	db.Setup([]any{&Author{}, &Section{}, &Article{}, &Credit{}}, migrations...)
}

func inGerman(db *gorm.DB) *gorm.DB { return db.Clauses(translatable.In("de")) }

// magazine is loaded copies of the rows that fillMagazine stores.
type magazine struct {
	// news has a, b, c and the deleted gone. sport has d. The deleted attic took its article along.
	news, sport, attic Section
	a, b, c, gone, d   Article
	// a credits ann and bob, and is ann's.
	ann, bob Author
}

// fillMagazine replaces all rows. Each article has a German title.
func fillMagazine(t testing.TB, db *dbtest.DB) magazine {
	t.Helper()
	db.Empty(magazineTables...)
	ann, bob := &Author{Name: "Ann"}, &Author{Name: "Bob"}
	dbtest.OK(t, db.Create([]*Author{ann, bob}))
	a, b, c, gone, d := &Article{Title: "A", AuthorID: &ann.ID}, &Article{Title: "B"}, &Article{Title: "C"}, &Article{Title: "Gone"}, &Article{Title: "D"}
	news := &Section{Name: "News", Articles: []*Article{a, gone, b, c}}
	sport := &Section{Name: "Sport", Articles: []*Article{d}}
	attic := &Section{Name: "Attic", Articles: []*Article{{Title: "Dust"}}}
	dbtest.OK(t, db.Create([]*Section{attic, news, sport}))
	dbtest.OK(t, db.Create([]*Credit{{ArticleID: a.ID, AuthorID: ann.ID}, {ArticleID: a.ID, AuthorID: bob.ID}}))
	dbtest.OK(t, inGerman(db.DB).Model(&Article{}).Where("id > 0").Update("title", "Titel"))
	dbtest.OK(t, db.Delete(gone))
	dbtest.OK(t, db.Delete(&Section{}, attic.ID))

	m := magazine{ann: *ann, bob: *bob}
	for row, id := range map[any]uint{
		&m.news: news.ID, &m.sport: sport.ID, &m.attic: attic.ID,
		&m.a: a.ID, &m.b: b.ID, &m.c: c.ID, &m.gone: gone.ID, &m.d: d.ID,
	} {
		require.NoError(t, db.Unscoped().Take(row, id).Error, "%T %d", row, id)
	}
	return m
}
