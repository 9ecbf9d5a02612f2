package softdelete_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type Museum struct {
	ID        uint
	Galleries []Gallery `softdelete:"cascade"`
	timestampable.Timestamps
	softdelete.Deletable
}

type Gallery struct {
	ID       uint
	MuseumID uint
	Museum   *Museum   `timestampable:"touch"`
	Exhibits []Exhibit `softdelete:"cascade"`
	softdelete.Deletable
}

type Exhibit struct {
	ID        uint
	GalleryID uint
	Name      string            `gorm:"size:40" translatable:"true"`
	Slug      string            `gorm:"size:40;uniqueIndex" sluggable:"from:Name;history"`
	Position  sortable.Position `sortable:"position;group:GalleryID;unique"`
	timestampable.Timestamps
	softdelete.Deletable
}

func setupAll(db *dbtest.DB, models ...any) {
	db.With(translatable.New("en"), timestampable.New(), sortable.New(), sluggable.New(), softdelete.New()).
		Setup(models, softdelete.Migrate, sluggable.Migrate, sortable.Migrate, translatable.Migrate)
}

// museum stores a museum with one gallery, and an exhibit for each letter.
func museum(t *testing.T, db *dbtest.DB, letters string) *Museum {
	t.Helper()
	var gallery Gallery
	for _, letter := range letters {
		gallery.Exhibits = append(gallery.Exhibits, Exhibit{Name: string(letter)})
	}
	return create(t, db, Museum{Galleries: []Gallery{gallery}})
}

// placed lists the live rows by name and position, such as "a0 b1".
func placed[T any](t *testing.T, db *gorm.DB) string {
	t.Helper()
	var rows []struct {
		Name     string
		Position int
	}
	dbtest.OK(t, db.Model(new(T)).Order("name").Scan(&rows))
	var words []string
	for _, row := range rows {
		words = append(words, fmt.Sprint(row.Name, row.Position))
	}
	return strings.Join(words, " ")
}

func TestSortedItemsGoAndReturnWithTheirGallery(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupAll(db, &Museum{}, &Gallery{}, &Exhibit{})
		m := museum(t, db, "abcd")
		museum(t, db, "xy")
		exhibits := m.Galleries[0].Exhibits
		require.NoError(t, sortable.MoveToTop(db.DB, &exhibits[3]))
		dbtest.OK(t, db.Delete(&exhibits[1]))

		writes := 0
		for _, sql := range db.Statements(func() { dbtest.OK(t, db.Delete(m)) }) {
			if strings.HasPrefix(sql, "UPDATE "+db.Statement.Quote("exhibits")) {
				writes++
			}
		}
		assert.Equal(t, 1, writes, "a list that goes whole is not shifted")
		assert.Equal(t, "x0 y1", placed[Exhibit](t, db.DB))
		dbtest.OK(t, softdelete.Restore(db.DB, m))
		assert.Equal(t, "a1 c2 d0 x0 y1", placed[Exhibit](t, db.DB))
		dbtest.OK(t, softdelete.Restore(db.DB, &exhibits[1]))
		assert.Equal(t, "a1 b2 c3 d0 x0 y1", placed[Exhibit](t, db.DB))

		dbtest.OK(t, db.Delete(m))
		assert.EqualValues(t, 1, purge(t, db.DB, &Museum{}, t2))
		assert.Equal(t, "x0 y1", placed[Exhibit](t, db.Unscoped()))
	})
}

func TestDeleteAndRestoreMoveUpdateStamps(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupAll(db, &Museum{}, &Gallery{}, &Exhibit{})
		m := museum(t, db, "ab")
		dbtest.OK(t, db.Delete(&Exhibit{}, 2))
		stamps := func() []time.Time {
			return []time.Time{stored[Museum](t, db, m.ID).UpdatedAt.UTC(), stored[Exhibit](t, db, 1).UpdatedAt.UTC(), stored[Exhibit](t, db, 2).UpdatedAt.UTC()}
		}
		db.Clock.Set(t2)
		dbtest.OK(t, db.Delete(m))
		assert.Equal(t, []time.Time{t2, t2, t1}, stamps())
		db.Clock.Set(t3)
		dbtest.OK(t, softdelete.Restore(db.DB, m))
		assert.Equal(t, []time.Time{t3, t3, t1}, stamps())
		assert.Equal(t, t3, m.UpdatedAt.UTC())
		db.Clock.Set(t4)
		dbtest.OK(t, db.Delete(&m.Galleries[0]))
		assert.Equal(t, []time.Time{t4, t4, t1}, stamps())
	})
}

func TestTranslationsAndSlugHistoryStayUntilThePurge(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupAll(db, &Museum{}, &Gallery{}, &Exhibit{})
		m := museum(t, db, "a")
		exhibit := &m.Galleries[0].Exhibits[0]
		dbtest.OK(t, db.Model(exhibit).Update("name", "vase"))
		require.NoError(t, translatable.Set(db.DB, exhibit, "de", translatable.Values{"Name": "Krug"}))
		german := db.WithContext(translatable.WithLocale(t.Context(), "de"))

		dbtest.OK(t, german.Delete(m))
		assert.Empty(t, names[Exhibit](t, german))
		assert.Equal(t, []string{"Krug"}, names[Exhibit](t, german.Clauses(softdelete.OnlyDeleted())))
		_, err := sluggable.Find(db.DB, &Exhibit{}, "a")
		require.ErrorIs(t, err, gorm.ErrRecordNotFound)
		assert.EqualValues(t, 1, dbtest.OK(t, softdelete.Restore(german, &Exhibit{}, "name = ?", "Krug")))
		match, err := sluggable.Find(db.DB, &Exhibit{}, "a")
		require.NoError(t, err)
		assert.Equal(t, sluggable.Match{Slug: "vase", Moved: true}, match)

		assert.Zero(t, purge(t, german, &Museum{}, t2), "the exhibit is live")
		dbtest.OK(t, db.Delete(exhibit))
		assert.EqualValues(t, 1, purge(t, german, &Museum{}, t2))
		assert.Zero(t, count(t, db, "exhibit_translations"))
		again := &museum(t, db, "a").Galleries[0].Exhibits[0]
		assert.Equal(t, "a", again.Slug)
		require.NoError(t, translatable.Set(db.DB, again, "de", translatable.Values{"Name": "Krug"}))
		dbtest.OK(t, db.Delete(again))
		assert.EqualValues(t, 1, purge(t, german.Where("name = ?", "Krug"), &Exhibit{}, t2))
	})
}

type Chapter struct {
	ID       uint
	ParentID *uint
	Name     string
	Children []Chapter         `gorm:"foreignKey:ParentID" softdelete:"cascade"`
	Position sortable.Position `sortable:"position;unique"`
	softdelete.Deletable
}

// BeforeSoftDelete shifts the list under the delete that calls it.
func (c *Chapter) BeforeSoftDelete(tx *gorm.DB) error {
	if c.Name != "e" {
		return nil
	}
	return tx.Delete(&Chapter{}, "name = ?", "c").Error
}

func TestATreeInOneListStaysGapless(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupAll(db, &Chapter{})
		rows := *create(t, db, []Chapter{{Name: "a"}, {Name: "b"}, {Name: "c"}, {Name: "d"}, {Name: "e"}, {Name: "f"}})
		b := &rows[1]
		dbtest.OK(t, db.Model(&Chapter{}).Where("name IN ?", []string{"a", "d"}).Update("parent_id", b.ID))
		dbtest.OK(t, db.Delete(b))
		assert.Equal(t, "c0 e1 f2", placed[Chapter](t, db.DB))
		dbtest.OK(t, softdelete.Restore(db.DB, b))
		assert.Equal(t, "a0 b1 c2 d3 e4 f5", placed[Chapter](t, db.DB))
		dbtest.OK(t, db.Unscoped().Delete(b))
		assert.Equal(t, "c0 e1 f2", placed[Chapter](t, db.DB))
		dbtest.OK(t, db.Delete(&rows[4]))
		assert.Equal(t, "f0", placed[Chapter](t, db.DB))
	})
}

func TestALinkThatIsAppendedAgainGoesToTheEnd(t *testing.T) {
	type Playlist struct {
		ID     uint
		Labels []Label `gorm:"many2many:playlist_labels"`
	}
	type PlaylistLabel struct {
		PlaylistID uint `gorm:"primaryKey"`
		LabelID    uint `gorm:"primaryKey"`
		Position   uint `sortable:"position;group:PlaylistID;unique"`
		softdelete.Deletable
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		require.NoError(t, db.SetupJoinTable(&Playlist{}, "Labels", &PlaylistLabel{}))
		setupAll(db, &Playlist{}, &Label{}, &PlaylistLabel{})
		labels := create(t, db, Playlist{Labels: make([]Label, 4)}).Labels
		links := func() *gorm.Association { return db.Model(&Playlist{ID: 1}).Association("Labels") }
		require.NoError(t, links().Delete(labels[:2]))
		require.NoError(t, links().Append(&labels[1], &labels[0]))
		var order []uint
		dbtest.OK(t, db.Model(&PlaylistLabel{}).Where("position < 4").Order("position").Pluck("label_id", &order))
		assert.Equal(t, []uint{3, 4, 2, 1}, order)
	})
}

func TestATreeOfSortedSiblingsGoesAndReturns(t *testing.T) {
	type Menu struct {
		ID       uint
		ParentID *uint
		Name     string
		Children []Menu `gorm:"foreignKey:ParentID" softdelete:"cascade"`
		Position int    `sortable:"position;group:ParentID"`
		softdelete.Deletable
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupAll(db, &Menu{})
		a := &(*create(t, db, []Menu{{Name: "a", Children: []Menu{{Name: "x"}, {Name: "y", Children: []Menu{{Name: "z"}}}}}, {Name: "b"}}))[0]
		dbtest.OK(t, db.Delete(a))
		assert.Equal(t, "b0", placed[Menu](t, db.DB))
		assert.EqualValues(t, 1, dbtest.OK(t, softdelete.Restore(db.DB, a)))
		assert.Nil(t, a.DeletedAt)
		assert.Equal(t, "a0 b1 x0 y1 z0", placed[Menu](t, db.DB))
		dbtest.OK(t, db.Delete(a))
		assert.EqualValues(t, 4, purge(t, db.DB, &Menu{}, t2))
		assert.Equal(t, "b0", placed[Menu](t, db.Unscoped()))
	})
}

func TestCascadesAndMovesDoNotDeadlock(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupAll(db, &Museum{}, &Gallery{}, &Exhibit{})
		museum(t, db, "abcd")
		museum(t, db, "efgh")
		repeat(t, func(writer int, random *rand.Rand) error {
			if writer%2 == 0 {
				model, id := []any{&Museum{}, &Gallery{}}[writer/4], 1+random.IntN(2)
				return errors.Join(db.Delete(model, id).Error, softdelete.Restore(db.DB, model, id).Error)
			}
			return db.Model(&Exhibit{ID: 1 + random.UintN(8)}).Update("position", random.IntN(4)).Error
		})
		var positions []int
		dbtest.OK(t, db.Model(&Exhibit{}).Order("gallery_id, position").Pluck("position", &positions))
		assert.Equal(t, []int{0, 1, 2, 3, 0, 1, 2, 3}, positions)
	})
}
