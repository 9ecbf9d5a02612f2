package sortable_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

type Song struct {
	ID        uint
	Name      string
	Playlists []*Playlist `gorm:"many2many:tracks"`
}

type Playlist struct {
	ID    uint
	Name  string
	Songs []Song `gorm:"many2many:tracks"`
}

type Listener struct {
	ID         uint
	PlaylistID uint
	Playlist   *Playlist
}

type Track struct {
	PlaylistID uint `gorm:"primaryKey"`
	SongID     uint `gorm:"primaryKey"`
	Note       string
	Position   sortable.Position `sortable:"position;group:PlaylistID;unique"`
}

// HiddenTrack is a link that is soft-deleted.
type HiddenTrack struct {
	Track
	DeletedAt gorm.DeletedAt
}

func (HiddenTrack) TableName() string { return "tracks" }

func songName(s Song) string { return s.Name }

// music has two empty playlists and the songs A to E.
type music struct {
	*dbtest.DB
	one, two *Playlist
	stock    []Song
}

func setupMusic(t *testing.T, db *dbtest.DB, link any) music {
	require.NoError(t, db.SetupJoinTable(&Playlist{}, "Songs", link))
	require.NoError(t, db.SetupJoinTable(&Song{}, "Playlists", link))
	m := music{setup(db, &Playlist{}, &Song{}, link, &Listener{}), &Playlist{Name: "1"}, &Playlist{Name: "2"}, nil}
	for _, name := range "ABCDE" {
		m.stock = append(m.stock, Song{Name: string(name)})
	}
	dbtest.OK(t, db.Create(&m.stock))
	dbtest.OK(t, db.Create([]*Playlist{m.one, m.two}))
	return m
}

func (m music) songs(names string) []Song {
	var songs []Song
	for _, name := range names {
		songs = append(songs, m.stock[name-'A'])
	}
	return songs
}

func (m music) order(t *testing.T, link any) string {
	return orderFrom(t, m.Model(link).Joins("JOIN songs ON songs.id = song_id"), "playlist_id", "position", 0)
}

func TestAssociationModeKeepsAManyToManyInOrder(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		m := setupMusic(t, db, &Track{})
		require.NoError(t, db.Model(m.one).Association("Songs").Append(m.songs("CA")))
		require.NoError(t, db.Model(m.one).Association("Songs").Append(m.songs("DCB")))
		dbtest.OK(t, db.Save(m.one))
		assert.Equal(t, "CADB", m.order(t, &Track{}))
		require.NoError(t, db.Model(m.one).Association("Songs").Delete(m.songs("A")))
		require.NoError(t, sortable.MoveToTop(db.DB, &Track{PlaylistID: m.one.ID, SongID: m.stock[1].ID}))
		assert.Equal(t, "BCD", m.order(t, &Track{}))
		dbtest.OK(t, db.Select("Playlists").Delete(&m.stock[2]))
		assert.Equal(t, "BD", m.order(t, &Track{}))
	})
}

func TestReplaceKeepsTheSurvivingLinks(t *testing.T) {
	for name, link := range map[string]any{"plain": &Track{}, "soft-deletable": &HiddenTrack{}} {
		t.Run(name, func(t *testing.T) {
			dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
				m := setupMusic(t, db, link)
				require.NoError(t, sortable.Replace(db.DB, m.two, "Songs", m.songs("BA")))
				require.NoError(t, sortable.Replace(db.DB, m.one, "Songs", m.songs("ABC")))
				dbtest.OK(t, db.Exec("UPDATE tracks SET note = 'kept'"))

				fresh := &Song{Name: "N"}
				require.NoError(t, sortable.Replace(db.DB, m.one, "Songs", []*Song{&m.stock[3], &m.stock[2], fresh, {ID: m.stock[0].ID}}))
				assert.Equal(t, "DCNA BA", m.order(t, link))
				assert.Equal(t, "DCN", spell(m.one.Songs, songName))
				assert.NotZero(t, fresh.ID)
				var notes []string
				dbtest.OK(t, db.Model(link).Where("playlist_id = ?", m.one.ID).Clauses(sortable.Ordered()).Pluck("note", &notes))
				assert.Equal(t, []string{"", "kept", "", "kept"}, notes)

				require.NoError(t, sortable.Replace(db.DB, m.one, "Songs", m.songs("AB")))
				assert.Equal(t, "AB BA", m.order(t, link))
				require.NoError(t, sortable.Replace(db.DB, m.one, "Songs", nil))
				assert.Equal(t, "BA", m.order(t, link))
				assert.Empty(t, m.one.Songs)
			})
		})
	}
}

func TestReplaceRefusesBadInputWhole(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		m := setupMusic(t, db, &Track{})
		require.NoError(t, sortable.Replace(db.DB, m.one, "Songs", m.songs("AB")))
		twice := &Song{Name: "N"}
		for i, c := range []struct{ got, want error }{
			{sortable.Replace(db.DB, m.one, "Songs", []*Song{twice, twice}), gorm.ErrInvalidValue},
			{sortable.Replace(db.DB, m.one, "Songs", m.songs("CDC")), gorm.ErrInvalidValue},
			{sortable.Replace(db.DB, m.one, "Songs", []Song{{Name: "N"}, {ID: 999}}), gorm.ErrRecordNotFound},
			{sortable.Replace(db.DB, m.one, "Songs", []*Song{nil}), gorm.ErrInvalidValue},
			{sortable.Replace(db.DB, m.one, "Songs", []uint{1}), gorm.ErrInvalidValue},
			{sortable.Replace(db.DB, m.one, "Songs", m.stock[0]), gorm.ErrInvalidValue},
			{sortable.Replace(db.DB, m.one, "Sngs", nil), gorm.ErrUnsupportedRelation},
			{sortable.Replace(db.DB, &Listener{ID: 1}, "Playlist", nil), gorm.ErrUnsupportedRelation},
			{sortable.Replace(db.DB, &m.stock[0], "Playlists", nil), sortable.ErrUnsupported},
			{sortable.Replace(db.DB, &Playlist{ID: 999}, "Songs", nil), gorm.ErrRecordNotFound},
			{sortable.Replace(db.Where("name = '2'"), m.one, "Songs", nil), gorm.ErrRecordNotFound},
			{sortable.Replace(db.Clauses(sortable.On("Note")), m.one, "Songs", nil), gorm.ErrInvalidField},
		} {
			require.ErrorIs(t, c.got, c.want, "case %d", i)
		}
		assert.Equal(t, "AB AB", m.order(t, &Track{})+" "+spell(m.one.Songs, songName))
		var songs int64
		dbtest.OK(t, db.Model(&Song{}).Count(&songs))
		assert.EqualValues(t, 5, songs)
		assert.Zero(t, twice.ID)
	})
}

func TestOrderedSortsEachOwnersManyToMany(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		m := setupMusic(t, db, &HiddenTrack{})
		require.NoError(t, sortable.Replace(db.DB, m.one, "Songs", m.songs("ECAB")))
		require.NoError(t, sortable.Replace(db.DB, m.two, "Songs", m.songs("BAC")))
		require.NoError(t, db.Model(m.one).Association("Songs").Delete(m.songs("E")))
		dbtest.OK(t, db.Create(&Listener{PlaylistID: m.one.ID}))
		sorted := db.Clauses(sortable.Ordered()).Session(&gorm.Session{})
		both := func(db *gorm.DB) string {
			var lists []Playlist
			dbtest.OK(t, db.Order("id").Find(&lists))
			return spell(lists[0].Songs, songName) + " " + spell(lists[1].Songs, songName)
		}
		assert.Equal(t, "CAB BAC", both(sorted.Preload("Songs")))
		assert.Equal(t, "CAB BAC", both(sorted.Preload("Songs.Playlists")))
		assert.Equal(t, "CB BC", both(sorted.Preload("Songs", "name <> 'A'")))
		assert.Equal(t, "CAB BAC", both(db.Preload("Songs", func(db *gorm.DB) *gorm.DB { return db.Clauses(sortable.Ordered()) })))
		assert.Equal(t, "CBA CBA", both(sorted.Preload("Songs", func(db *gorm.DB) *gorm.DB { return db.Order("name DESC") })))

		for _, read := range []*gorm.DB{sorted, sorted.Joins("Playlist")} {
			var listener Listener
			dbtest.OK(t, read.Preload("Playlist.Songs").First(&listener))
			assert.Equal(t, "CAB", spell(listener.Playlist.Songs, songName))
		}
		generic, err := gorm.G[Playlist](db.DB, sortable.Ordered()).Preload("Songs", nil).First(t.Context())
		require.NoError(t, err)
		assert.Equal(t, "CAB", spell(generic.Songs, songName))

		var songs []Song
		require.NoError(t, sorted.Model(m.two).Association("Songs").Find(&songs))
		assert.Equal(t, "BAC", spell(songs, songName))
		assert.EqualValues(t, 3, sorted.Model(m.two).Association("Songs").Count())
	})
}

func TestWritersThatReplaceAtOnceLeaveOneOfTheirLists(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		m := setupMusic(t, db, &Track{})
		choices := []string{"ABC", "EDCB", "CA", "DAE"}
		dbtest.Writers(t, 8, func(writer int) (err error) {
			owner := &Playlist{ID: []uint{m.one.ID, m.two.ID}[writer%2]}
			for i := 0; i < 5 && err == nil; i++ {
				err = sortable.Replace(db.DB, owner, "Songs", m.songs(choices[rand.IntN(4)]))
			}
			return err
		})
		assert.Regexp(t, "^(ABC|EDCB|CA|DAE) (ABC|EDCB|CA|DAE)$", m.order(t, &Track{}))
	})
}

func TestReplaceKeepsTheLinkToADeletedTarget(t *testing.T) {
	type Tune struct {
		ID        uint
		Name      string
		DeletedAt gorm.DeletedAt
	}
	type Gig struct {
		ID    uint
		Tunes []Tune `gorm:"many2many:slots"`
	}
	type Slot struct {
		GigID    uint              `gorm:"primaryKey"`
		TuneID   uint              `gorm:"primaryKey"`
		Position sortable.Position `sortable:"position;group:GigID"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		require.NoError(t, db.SetupJoinTable(&Gig{}, "Tunes", &Slot{}))
		setup(db, &Gig{}, &Tune{}, &Slot{})
		gig := Gig{Tunes: []Tune{{Name: "A"}, {Name: "B"}, {Name: "C"}, {Name: "D"}}}
		dbtest.OK(t, db.Create(&gig))
		a, b, c := gig.Tunes[0], gig.Tunes[1], gig.Tunes[2]
		links := func() string {
			return orderFrom(t, db.Model(&Slot{}).Joins("JOIN tunes ON tunes.id = tune_id"), "gig_id", "position", 0)
		}
		dbtest.OK(t, db.Delete(&b))
		require.NoError(t, sortable.Replace(db.DB, &gig, "Tunes", []Tune{c, a}))
		assert.Equal(t, "CBA", links())
		require.NoError(t, sortable.Replace(db.Unscoped(), &gig, "Tunes", []Tune{c, a}))
		assert.Equal(t, "CA", links())
	})
}
