package sluggable_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/writeforms"
	"github.com/gorm-behaviors/behaviors/sluggable"
)

type Novelist struct {
	ID        uint
	Name      string
	Born      *int
	Living    bool
	DeletedAt gorm.DeletedAt
}

type Novel struct {
	ID       uint
	OwnerID  *uint
	Title    string
	Views    int
	AuthorID *uint
	Author   *Novelist
	Slug     string `gorm:"size:64;uniqueIndex" sluggable:"from:Author.Name,Title,Author.born"`
}

func setupNovels(t *testing.T, db *dbtest.DB) (ann, bob *Novelist) {
	t.Helper()
	setup(db, &Novelist{}, &writeforms.Owner[Novel]{}, &Novel{})
	born := 1950
	return create(t, db, Novelist{Name: "Ann"}), create(t, db, Novelist{Name: "Bob", Born: &born})
}

func TestARelatedSourceInEveryFormOfCreate(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		ann, bob := setupNovels(t, db)
		for _, form := range writeforms.Creates[Novel]() {
			t.Run(form.Name, func(t *testing.T) {
				db.Empty("novels", "owners")
				require.NoError(t, form.Run(db.DB, []*Novel{{Title: "Red", AuthorID: &ann.ID}, {Title: "Red", AuthorID: &bob.ID}, {Title: "Red", AuthorID: &ann.ID}}))
				assert.Equal(t, []string{"ann-red", "bob-red-1950", "ann-red-1"}, slugs(t, db, "novels"))
			})
		}
	})
}

func TestARelatedSourceInEveryFormOfUpdate(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		ann, bob := setupNovels(t, db)
		cases := []struct {
			field string
			value any
			want  string
		}{{"AuthorID", bob.ID, "bob-red-1950"}, {"Title", "Blue", "ann-blue"}, {"Views", 1, "ann-red"}}
		for _, form := range writeforms.Updates[Novel]() {
			for _, c := range cases {
				t.Run(form.Name+"/"+c.field, func(t *testing.T) {
					db.Empty("novels", "owners")
					author := ann.ID
					require.NoError(t, form.Run(db.DB, create(t, db, Novel{Title: "Red", AuthorID: &author}), c.field, c.value))
					want := c.want
					if form.Is(writeforms.Quiet) {
						want = "ann-red"
					}
					assert.Equal(t, []string{want}, slugs(t, db, "novels"))
				})
			}
		}
	})
}

func TestARelatedSourceIsReadAsStored(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		ann, bob := setupNovels(t, db)
		assert.Equal(t, "red", create(t, db, Novel{Title: "Red"}).Slug)
		assert.Equal(t, "new-red", create(t, db, Novel{Title: "Red", Author: &Novelist{Name: "New"}}).Slug)
		row := create(t, db, Novel{Title: "Red", Author: &Novelist{ID: ann.ID, Name: "Stale"}})
		assert.Equal(t, "ann-red", row.Slug)

		dbtest.OK(t, db.Model(ann).Update("name", "Anne"))
		dbtest.OK(t, db.Delete(ann))
		row.Views = 1
		dbtest.OK(t, db.Save(row))
		assert.Equal(t, "ann-red", row.Slug)
		dbtest.OK(t, db.Model(row).Update("title", "Blue"))
		assert.Equal(t, "anne-blue", row.Slug)

		require.NoError(t, db.Model(row).Association("Author").Replace(bob))
		assert.Equal(t, "bob-blue-1950", load[Novel](t, db, row.ID).Slug)
		dbtest.OK(t, db.Model(&Novel{ID: row.ID}).Update("author_id", gorm.Expr("author_id - 1")))
		assert.Equal(t, "anne-blue", load[Novel](t, db, row.ID).Slug)
		dbtest.OK(t, db.Model(&Novel{ID: row.ID}).Update("author_id", nil))
		assert.Equal(t, "blue", load[Novel](t, db, row.ID).Slug)
	})
}

func TestRelatedRowsAreReadOncePerBatch(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupNovels(t, db)
		rows := make([]*Novel, 50)
		for i := range rows {
			rows[i] = &Novel{Title: "Red", AuthorID: &create(t, db, Novelist{Name: "N" + strconv.Itoa(i)}).ID}
		}
		create(t, db, Novel{Title: "first", AuthorID: rows[0].AuthorID}) // This reads the catalog.
		reads := func(work func()) int {
			selected := db.Statements(work)
			for i, statement := range selected {
				selected[i], _, _ = strings.Cut(statement, " WHERE ") // On MySQL, a lock's condition can name any column.
			}
			return countContaining(selected, "born")
		}

		assert.Equal(t, 1, reads(func() { dbtest.OK(t, db.Create(rows)) }))
		assert.Equal(t, 0, reads(func() { dbtest.OK(t, db.Save(rows)) }))
		assert.Equal(t, 1, reads(func() { dbtest.OK(t, db.Model(rows).Update("title", "Blue")) }))
		assert.Equal(t, "n49-blue", rows[49].Slug)
		assert.Equal(t, 0, reads(func() {
			dbtest.OK(t, db.Session(&gorm.Session{DryRun: true}).Create(&Novel{Title: "Dry", AuthorID: rows[0].AuthorID}))
		}))

		dbtest.OK(t, db.Model(rows[7]).UpdateColumn("slug", ""))
		assert.EqualValues(t, 1, backfill(t, db.DB, &Novel{}))
		assert.Equal(t, "n7-blue", load[Novel](t, db, rows[7].ID).Slug)
	})
}

func TestARelatedSourceInTheCallersTransaction(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		ann, _ := setupNovels(t, db)
		row := create(t, db, Novel{Title: "Red", AuthorID: &ann.ID})
		require.NoError(t, db.Transaction(func(tx *gorm.DB) error {
			author := &Novelist{Name: "New"}
			dbtest.OK(t, tx.Create(author))
			return tx.Model(&Novel{ID: row.ID}).Update("author_id", author.ID).Error
		}))
		assert.Equal(t, []string{"new-red"}, slugs(t, db, "novels"))
	})
}

func TestARelatedRowMayBeInTheSameBatch(t *testing.T) {
	type Town struct {
		Code     string `gorm:"primaryKey;size:8"`
		Name     string
		NearCode *string `gorm:"size:8"`
		Near     *Town   `gorm:"foreignKey:NearCode;references:Code"`
		Slug     string  `sluggable:"from:Name,Near.Name"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Town{})
		near := "a"
		rows := []*Town{{Code: "a", Name: "York"}, {Code: "b", Name: "Selby", NearCode: &near}}
		dbtest.OK(t, db.Create(rows))
		assert.Equal(t, []string{"york", "selby-york"}, []string{rows[0].Slug, rows[1].Slug})
	})
}

func TestAnotherRelatedRowReachesAllLocalesButTypedSlugs(t *testing.T) {
	type Edition struct {
		ID       uint
		Title    string `translatable:"true"`
		AuthorID uint
		Author   *Novelist
		Slug     string `gorm:"size:64;uniqueIndex" sluggable:"from:Author.Name,Title;keep:manual" translatable:"true"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupLocales(db, &Novelist{}, &Edition{})
		ann, bob := create(t, db, Novelist{Name: "Ann"}), create(t, db, Novelist{Name: "Jörg"})
		row := create(t, db, Edition{Title: "Red", AuthorID: ann.ID})
		translate(t, db, row, "de", "Title", "Rot")
		translate(t, db, row, "fr", "Slug", "tape")

		dbtest.OK(t, db.Model(row).Update("author_id", bob.ID))
		assert.Equal(t, perLocale{"en": "jorg-red", "de": "joerg-rot", "fr": "tape"}, storedSlugs(t, db, row))
	})
}

func TestABadRelatedSourceNamesTheFix(t *testing.T) {
	type Misspelt struct {
		ID, AuthorID uint
		Author       Novelist
		Slug         string `sluggable:"from:Author.Nme"`
	}
	type Truth struct {
		ID, AuthorID uint
		Author       Novelist
		Slug         string `sluggable:"from:Author.Living"`
	}
	type Shelf struct {
		ID     uint
		Novels []Novel `gorm:"foreignKey:OwnerID"`
		Slug   string  `sluggable:"from:Novels.Title"`
	}
	db := dbtest.New(t, "sqlite").With(sluggable.New())
	for want, model := range map[string]any{
		"from:Nme names no field (did you mean Name?)": &Misspelt{},
		"from:Living is a bool":                        &Truth{},
		"from:Novels names no belongs-to relation":     &Shelf{},
	} {
		err := sluggable.Migrate(db.DB, model)
		require.ErrorIs(t, err, sluggable.ErrInvalidTag)
		assert.ErrorContains(t, err, want)
	}
}
