package translatable_test

import (
	"bytes"
	"database/sql"
	"encoding/json"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type Recipebook struct {
	ID       uint
	Title    string  `gorm:"size:100" translatable:"true"`
	Note     *string `gorm:"size:100" translatable:"true"`
	Slug     string  `gorm:"size:120;uniqueIndex" sluggable:"from:Title;history" translatable:"true"`
	Code     string  `gorm:"size:120" sluggable:"from:Title"`
	Views    int
	All      stored     `gorm:"-" translatable:"all"`
	Retitled *time.Time `timestampable:"on:change;field:Title"`
	Chapters []Chapter
	timestampable.Timestamps
}

type Chapter struct {
	ID           uint
	RecipebookID *uint
	Recipebook   *Recipebook
	Title        string `gorm:"size:100" translatable:"true"`
	Slug         string `gorm:"size:200" sluggable:"from:Title;parent:Recipebook" translatable:"true"`
	All          stored `gorm:"-" translatable:"all"`
}

func setupBooks(db *dbtest.DB, more ...any) {
	db.With(sluggable.New(), timestampable.New(), translatable.New("en")).
		Setup(append([]any{&Recipebook{}, &Chapter{}}, more...), sluggable.Migrate, translatable.Migrate)
}

// saves are the forms of write that store the all field of a stored row.
var saves = map[string]func(db *gorm.DB, book *Recipebook) error{
	"Save":            func(db *gorm.DB, book *Recipebook) error { return db.Save(book).Error },
	"Save of a slice": func(db *gorm.DB, book *Recipebook) error { return db.Save([]*Recipebook{book}).Error },
	"Updates":         func(db *gorm.DB, book *Recipebook) error { return db.Updates(book).Error },
}

func TestTheAllFieldIsStoredWithItsRow(t *testing.T) {
	for name, save := range saves {
		t.Run(name, func(t *testing.T) {
			dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
				setupBooks(db)
				book := &Recipebook{Title: "Size", All: stored{"de": {"Title": "Größe", "Note": "n"}, "fr": {"title": "Size"}, "it": {"Note": "nota"}, "en": {"Title": "loses"}}}
				dbtest.OK(t, db.Create(book))
				want := stored{
					"en": {"Title": "Size", "Slug": "size"}, "de": {"Title": "Größe", "Note": "n", "Slug": "groesse"},
					"fr": {"Title": "Size", "Slug": "size"}, "it": {"Note": "nota"},
				}
				require.Equal(t, want, all(t, db, book))
				require.Equal(t, want, book.All)

				db.Clock.Set(dbtest.T2)
				require.NoError(t, save(db.DB, book))
				require.True(t, load[Recipebook](t, db.DB, book.ID).UpdatedAt.Equal(dbtest.T1), "nothing changed")

				book.All["de"]["Title"], book.All["de"]["Note"], book.All["it"] = "Maß", nil, nil
				delete(book.All, "fr")
				for range 2 { // The second must not take the old slug back.
					require.NoError(t, save(db.DB, book))
				}
				want["de"] = values{"Title": "Maß", "Slug": "mass"}
				delete(want, "it")
				require.Equal(t, want, all(t, db, book))
				after := load[Recipebook](t, db.DB, book.ID)
				require.True(t, after.UpdatedAt.Equal(dbtest.T2) && after.Retitled.Equal(dbtest.T2))
				match, err := sluggable.Find(in(db, "de"), &Recipebook{}, "groesse")
				require.NoError(t, err)
				require.Equal(t, sluggable.Match{Slug: "mass", Moved: true}, match)

				book.All["de"]["Title"], book.All["de"]["Slug"] = "Länge", "groesse"
				dbtest.OK(t, db.Select("All").Updates(book))
				require.Equal(t, "groesse", book.All["de"]["Slug"], "Select names it")

				book.All["de"]["Slug"] = "Von Hand"
				require.NoError(t, save(db.DB, book))
				require.Equal(t, "von-hand", book.All["de"]["Slug"])
			})
		})
	}
}

func TestTheAllFieldHoldsTheDefaultLocaleOfAWriteInAnother(t *testing.T) {
	for name, save := range saves {
		t.Run(name, func(t *testing.T) {
			dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
				setupBooks(db)
				book := &Recipebook{Title: "Größe", All: stored{"en": {"Title": "Size"}, "de": {"Title": "loses"}}}
				dbtest.OK(t, in(db, "de").Create(book))
				require.Equal(t, []string{"Größe", "groesse", "size"}, []string{book.Title, book.Slug, book.Code})

				book.Title, book.All["en"]["Title"] = "Länge", "Length"
				require.NoError(t, save(in(db, "de"), book))
				require.Equal(t, stored{"en": {"Title": "Length", "Slug": "length"}, "de": {"Title": "Länge", "Slug": "laenge"}}, all(t, db, book))
				require.Equal(t, "length", load[Recipebook](t, db.DB, book.ID).Code)

				french := load[Recipebook](t, in(db, "fr").Clauses(translatable.WithAll()), book.ID)
				french.All["en"]["Title"] = "Width"
				for range 2 {
					require.NoError(t, save(in(db, "fr"), french))
				}
				require.Equal(t, []string{"Width", "width"}, []string{french.Title, french.Slug})
				require.NotContains(t, all(t, db, book), "fr", "fallback text is no translation")
			})
		})
	}
}

func TestOnlyAWriteOfTheStructStoresItsAllField(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupBooks(db)
		book := create(t, db, Recipebook{Title: "Size"}, nil)
		book.All = stored{"de": {"Title": "Größe"}}
		dbtest.OK(t, db.Model(book).Update("views", 1))
		dbtest.OK(t, db.Omit("All").Save(book))
		dbtest.OK(t, db.Select("Views").Updates(book))
		dbtest.OK(t, db.Clauses(clause.OnConflict{DoNothing: true}).Create(book))
		require.Len(t, all(t, db, book), 1)

		dbtest.OK(t, db.Model(&Recipebook{}).Where("views = 1").Updates(Recipebook{All: book.All}))
		require.Equal(t, "groesse", all(t, db, book)["de"]["Slug"])

		require.NoError(t, translatable.Set(db.DB, book, "de", values{"Title": "Maß"}))
		dbtest.OK(t, db.Save(book))
		require.Equal(t, "Maß", all(t, db, book)["de"]["Title"])
	})
}

func TestAFaultInTheAllFieldStoresNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(sluggable.New(), translatable.New("en", translatable.Locales("de"))).Setup([]any{&Recipebook{}}, sluggable.Migrate, translatable.Migrate)
		for problem, given := range map[string]stored{
			"Recipebook.Title: in de, the value is a float64": {"de": {"Title": 1.5}},
			`no translated field "Views"`:                     {"de": {"Views": 1}},
			"fr is not among the Locales":                     {"fr": {"Title": "x"}},
			`"d!" is no BCP 47 locale`:                        {"d!": {"Title": "x"}},
			"de is given twice":                               {"de": {"Title": "x"}, "DE": {"Title": "y"}},
		} {
			books := []Recipebook{{Title: "Fine"}, {Title: "Faulty", All: given}}
			require.ErrorContains(t, db.Create(books).Error, problem)
			require.Equal(t, given, books[1].All)
		}
		require.Zero(t, count(t, db.Model(&Recipebook{})))
	})
}

func TestValuesFromJSONGetTheirFieldsTypes(t *testing.T) {
	type Event struct {
		ID    uint
		Seats int64          `translatable:"true"`
		At    *time.Time     `translatable:"true"`
		Tags  []string       `gorm:"serializer:json" translatable:"true"`
		Blob  []byte         `translatable:"true"`
		Motto sql.NullString `translatable:"true"`
		All   stored         `gorm:"-" translatable:"all"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Event{})
		first := Event{All: stored{"de": {"Seats": 7, "At": dbtest.T2, "Tags": []string{"a"}, "Blob": []byte{1, 2}, "Motto": "m"}}}
		dbtest.OK(t, db.Create(&first))
		body, err := json.Marshal(Event{All: first.All})
		require.NoError(t, err)
		for _, exact := range []bool{false, true} {
			var second Event
			decoder := json.NewDecoder(bytes.NewReader(body))
			if exact {
				decoder.UseNumber()
			}
			require.NoError(t, decoder.Decode(&second))
			dbtest.OK(t, db.Create(&second))
			require.Equal(t, first.All["de"], second.All["de"])
		}
		for field, value := range map[string]string{"Seats": "9007199254740993", "At": `"soon"`, "Tags": "[1]", "Motto": `{"Text":"x"}`} {
			var event Event
			require.NoError(t, json.Unmarshal([]byte(`{"All":{"de":{"`+field+`":`+value+`}}}`), &event))
			err := db.Create(&event).Error
			require.ErrorIs(t, err, gorm.ErrInvalidData)
			require.ErrorContains(t, err, "Event."+field)
		}
	})
}

func TestPathsFollowTheLocalesOfOneWrite(t *testing.T) {
	type Folder struct {
		ID       uint
		ParentID *uint
		Parent   *Folder
		Name     string `gorm:"size:40" translatable:"true"`
		Slug     string `gorm:"size:200" sluggable:"from:Name;parent:Parent" translatable:"true"`
		All      stored `gorm:"-" translatable:"all"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupBooks(db, &Folder{})
		slugs := func(locale string) []string {
			return pluck[string](t, in(db, locale).Model(&Folder{}).Order("id"), "slug")
		}
		folders := []*Folder{
			{ID: 2, ParentID: ptr[uint](1), Name: "Tax", All: stored{"de-AT": {"Name": "Abgabe"}, "fr": {"Name": "Impôt"}}},
			{ID: 1, Name: "Docs", All: stored{"de": {"Name": "Akten"}}},
		}
		slices.Reverse(folders)
		dbtest.OK(t, db.Create(folders))
		require.Equal(t, []string{"akten", "akten/abgabe"}, slugs("de-AT"))
		require.Equal(t, []string{"docs", "docs/impot"}, slugs("fr"))

		folders[0].Name, folders[0].All["de"]["Name"], folders[1].All["fr"]["Name"] = "Files", "Mappen", "Taxe"
		for range 2 {
			dbtest.OK(t, db.Save(folders))
		}
		require.Equal(t, []string{"mappen", "mappen/abgabe"}, slugs("de-AT"))
		require.Equal(t, []string{"files", "files/taxe"}, slugs("fr"))
	})
}

func TestEachLocalesSlugWaitsForAGeneratedSource(t *testing.T) {
	type Item struct {
		ID    uint
		Brand string
		Name  string `gorm:"size:40" translatable:"true"`
		Slug  string `gorm:"size:200" sluggable:"from:ID,Brand,Name" translatable:"true"`
		All   stored `gorm:"-" translatable:"all"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupBooks(db, &Item{})
		item := Item{Brand: "A", Name: "Hat", All: stored{"de": {"Name": "Hut"}, "fr": {"Name": "Chapeau", "Slug": "typed"}, "it": {"Name": "Cappello"}}}
		slugs := func() []any {
			return []any{item.Slug, item.All["de"]["Slug"], item.All["fr"]["Slug"], item.All["it"]["Slug"]}
		}
		dbtest.OK(t, db.Create(&item))
		require.Equal(t, []any{"1-a-hat", "1-a-hut", "typed", "1-a-cappello"}, slugs())
		item.Brand, item.All["de"]["Name"], item.All["fr"]["Slug"] = "B", "Kappe", "retyped"
		dbtest.OK(t, db.Save(&item))
		require.Equal(t, []any{"1-b-hat", "1-b-kappe", "retyped", "1-b-cappello"}, slugs())
	})
}

func TestStatementsGrowWithNeitherRowsNorLocales(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupBooks(db)
		book := create(t, db, Recipebook{Title: "Book"}, stored{"de": {"Title": "Buch"}})
		statements := func(prefix string, rows int, locales ...string) (counts [3]int) {
			chapters := make([]Chapter, rows)
			title := func(i int, locale string) string { return prefix + " " + locale + " " + strconv.Itoa(i) + "x" }
			for i := range chapters {
				chapters[i] = Chapter{RecipebookID: &book.ID, Title: title(i, "en"), All: stored{}}
				for _, locale := range locales {
					chapters[i].All[locale] = values{"Title": title(i, locale)}
				}
			}
			counts[0] = len(db.Statements(func() { dbtest.OK(t, db.Create(chapters)) }))
			counts[1] = len(db.Statements(func() {
				dbtest.OK(t, db.Clauses(translatable.WithAll()).Where("title LIKE ?", prefix+"%").Order("id").Find(&chapters))
			}))
			for i := range chapters {
				for _, locale := range locales {
					chapters[i].All[locale]["Title"] = "new " + title(i, locale)
				}
			}
			counts[2] = len(db.Statements(func() { dbtest.OK(t, db.Save(chapters)) }))
			require.Equal(t, "buch/new-"+prefix+"-de-1x", all(t, db, &chapters[1])["de"]["Slug"])
			return counts
		}
		few := statements("few", 2, "de")
		require.Equal(t, 2, few[1])
		require.Equal(t, few, statements("many", 1000, "de", "de-AT", "fr", "it", "es"))
	})
}

func TestWithAllFillsJoinedAndPreloadedModels(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupBooks(db)
		dbtest.OK(t, db.Create(&Recipebook{Title: "Book", All: stored{"de": {"Title": "Buch"}}, Chapters: []Chapter{{Title: "One", All: stored{"de": {"Title": "Eins"}}}}}))
		dbtest.OK(t, db.Create(&Chapter{Title: "Loose"}))
		de := in(db, "de").Clauses(translatable.WithAll()).Session(&gorm.Session{})
		book := load[Recipebook](t, de.Preload("Chapters"), 1)
		require.Equal(t, all(t, db, book), book.All)
		require.Equal(t, stored{"en": {"Title": "One", "Slug": "book/one"}, "de": {"Title": "Eins", "Slug": "buch/eins"}}, book.Chapters[0].All)

		var chapters []Chapter
		dbtest.OK(t, de.Joins("Recipebook").Order("chapters.id").Find(&chapters))
		require.Equal(t, book.All, chapters[0].Recipebook.All)
		require.Equal(t, stored{"en": {"Title": "Loose", "Slug": "loose"}}, chapters[1].All)
		require.Equal(t, 2, count(t, de.Model(&Chapter{})))
		require.Nil(t, load[Recipebook](t, db.DB, 1).All)
		require.ErrorIs(t, de.Select("title").Find(&chapters).Error, gorm.ErrPrimaryKeyRequired)
	})
}

func TestSetAllBuildsASlugFromTheNewFallback(t *testing.T) {
	type Film struct {
		ID          uint
		Title, Part string `gorm:"size:40" translatable:"true"`
		Slug        string `gorm:"size:100" sluggable:"from:Title,Part" translatable:"true"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupBooks(db, &Film{})
		for i, held := range []string{"en", "de", "de-AT"} {
			film, n := create(t, db, Film{Title: "Old"}, nil), "x"+strconv.Itoa(i)
			require.NoError(t, translatable.SetAll(in(db, held), film, stored{"en": {"Title": n}, "de": {"Part": "Teil"}, "de-AT": {"Title": "Neu " + n}}))
			got := all(t, db, film)
			require.Equal(t, []any{n, n + "-teil", "neu-" + n + "-teil"}, []any{got["en"]["Slug"], got["de"]["Slug"], got["de-AT"]["Slug"]}, held)
			require.Equal(t, got[held]["Slug"], film.Slug)
		}
	})
}

func TestAnAllFieldThatHasFallenBehindUndoesNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupBooks(db)
		book, other := &Recipebook{Title: "Size", All: stored{"de": {"Title": "Größe"}}}, create(t, db, Recipebook{Title: "Other"}, nil)
		dbtest.OK(t, db.Create(book))
		dbtest.OK(t, in(db, "de").Model(book).Update("title", "Maß"))
		book.Title, book.Slug = "Size", "size"
		dbtest.OK(t, db.Save(book))
		require.Equal(t, values{"Title": "Maß", "Slug": "mass"}, all(t, db, book)["de"])

		book.ID = other.ID
		dbtest.OK(t, db.First(book))
		dbtest.OK(t, db.Save(book))
		require.Len(t, all(t, db, other), 1)
	})
}

func TestTheAllFieldServesTheWritesLocaleWhereNoOwnFieldDoes(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupBooks(db)
		book := create(t, db, Recipebook{Title: "Size"}, nil)
		for _, locale := range []string{"en", "de"} {
			patch := &Recipebook{ID: book.ID, Note: ptr("own " + locale), All: stored{"en": {"Title": "In " + locale}, "de": {"Title": "Auf " + locale}}}
			patch.All[locale]["Note"] = "loses"
			dbtest.OK(t, in(db, locale).Updates(patch))
			got := all(t, db, book)
			require.Equal(t, []any{"in-" + locale, "In " + locale, "auf-" + locale, "own " + locale}, []any{got["en"]["Slug"], got["en"]["Title"], got["de"]["Slug"], got[locale]["Note"]})
		}
	})
}
