package translatable_test

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func TestSaveNeverStoresFallbackText(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Page{})
		create(t, db, englishPage(), stored{"de": {"Title": "Titel"}})
		before := all(t, db, &Page{ID: 1})
		for _, locale := range []string{"fr", "de-AT", "de"} {
			row := load[Page](t, in(db, locale), 1)
			assert.EqualValues(t, 1, dbtest.OK(t, in(db, locale).Save(row)))
			dbtest.OK(t, in(db, locale).Save([]*Page{row}))
			dbtest.OK(t, in(db, locale).Updates(row))
		}
		assert.Equal(t, before, all(t, db, &Page{ID: 1}))
		assert.Equal(t, 1, count(t, db.Table("page_translations")))

		row := load[Page](t, in(db, "de-AT"), 1)
		row.Body, row.Price = "Body", 0
		dbtest.OK(t, in(db, "de-AT").Save(row))
		assert.Equal(t, values{"Body": "Body", "Price": 0}, all(t, db, row)["de-AT"])
	})
}

func TestSaveDoesNotTakeANullForAnEmptyTranslation(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		dbtest.OK(t, db.Exec("INSERT INTO words (shelf) VALUES (1)"))
		dbtest.OK(t, in(db, "de").Save(load[Word](t, in(db, "de"), 1)))
		assert.Zero(t, count(t, db.Table("word_translations")))
	})
}

func TestANamedFieldIsStoredEvenIfItEqualsTheFallback(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		row := create(t, db, Word{Title: "Taxi"}, nil)
		dbtest.OK(t, in(db, "de").Model(row).Update("Title", "Taxi"))
		dbtest.OK(t, in(db, "es").Model(row).Updates(map[string]any{"title": "Taxi"}))
		dbtest.OK(t, in(db, "it").Select("Title").Save(row))
		require.NoError(t, translatable.Set(db.DB, row, "fr", values{"Title": "Taxi"}))
		taxi := values{"Title": "Taxi"}
		assert.Equal(t, stored{"en": {"Title": "Taxi", "Views": 0}, "de": taxi, "es": taxi, "it": taxi, "fr": taxi}, all(t, db, row))
	})
}

func TestNullClearsATranslationAndTheStructShowsTheFallback(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Page{})
		create(t, db, englishPage(), stored{"de": {"Title": "Titel", "Note": "Notiz", "Body": "Text"}})
		de := in(db, "de")
		row := load[Page](t, de, 1)
		row.Note = nil
		dbtest.OK(t, de.Save(row))
		dbtest.OK(t, de.Model(row).Update("title", nil))
		assert.Equal(t, values{"Body": "Text"}, all(t, db, row)["de"])
		assert.Equal(t, load[Page](t, de, 1), row)
		assert.Equal(t, "note", *row.Note)

		dbtest.OK(t, in(db, "fr").Model(row).Update("title", nil))
		assert.Equal(t, 1, count(t, db.Table("page_translations")))
	})
}

func TestConditionsOfWritesSeeWhatIsShown(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		lt := words(t, db)
		assert.Zero(t, dbtest.OK(t, lt.Where("title = ?", "Food").Update("shelf", 7)))
		assert.EqualValues(t, 2, dbtest.OK(t, lt.Where("title LIKE ?", "Mai%").Or(Word{Title: "Dog"}).Update("shelf", 7)))
		assert.EqualValues(t, 1, dbtest.OK(t, lt.Where(map[string]any{"title": "Kopustai"}).Update("title", "Salotos")))
		assert.EqualValues(t, 1, dbtest.OK(t, lt.Where("id IN (?)", lt.Select("id").Where("views = 111")).Update("shelf", 8)))
		assert.EqualValues(t, 1, dbtest.OK(t, lt.Table("words AS w").Where("w.title = ?", "Salotos").Update("views", 3)))
		assert.Equal(t, []int{7, 8, 2, 7}, pluck[int](t, lt.Order("id"), "shelf"))
		assert.Equal(t, []string{"Food", "Alfabet", "Cabbages", "Dog"}, pluck[string](t, db.Model(&Word{}).Order("id"), "title"))

		assert.Zero(t, dbtest.OK(t, lt.Where("title = ?", "Cabbages").Delete(&Word{})))
		assert.EqualValues(t, 2, dbtest.OK(t, lt.Where("title IN ?", []string{"Salotos", "Dog"}).Delete(&Word{})))
		assert.Equal(t, []string{"Maistas", "Alfabetas"}, pluck[string](t, lt.Order("id"), "title"))
	})
}

func TestExpressionsSeeWhatIsShown(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		lt := words(t, db)
		assert.EqualValues(t, 4, dbtest.OK(t, lt.Where("1=1").Update("views", gorm.Expr("views + ?", 1))))
		assert.Equal(t, []int{1000, 112, 22223, 6}, pluck[int](t, lt.Order("id"), "views"))

		dbtest.OK(t, lt.Where("id <= 2").Update("shelf", gorm.Expr("views * 2")))
		assert.Equal(t, []int{2000, 224, 2, 2}, pluck[int](t, lt.Order("id"), "shelf"))

		add := clause.OnConflict{Columns: []clause.Column{{Name: "id"}}, DoUpdates: clause.Assignments(map[string]any{"views": gorm.Expr("words.views + 5")})}
		dbtest.OK(t, in(db, "lt").Clauses(add).Create(&[]Word{{ID: 1}, {ID: 9, Title: "Naujas", Views: 1}}))
		assert.Equal(t, []int{1005, 112, 22223, 6, 1}, pluck[int](t, lt.Order("id"), "views"))
		assert.Equal(t, []int{99, 1, 2222, 5, 1}, pluck[int](t, db.Model(&Word{}).Order("id"), "views"))

		require.ErrorIs(t, lt.Where("id = 1").Update("views", gorm.Expr("DEFAULT")).Error, translatable.ErrUnsupported)
	})
}

func TestReturningGivesTheLocalesText(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if !db.HasReturning() {
			t.Skip("MySQL has no RETURNING")
		}
		words(t, db)
		lt := in(db, "lt").Clauses(clause.Returning{}).Session(&gorm.Session{})
		upserted := Word{ID: 3, Shelf: 5}
		dbtest.OK(t, lt.Clauses(clause.OnConflict{Columns: []clause.Column{{Name: "id"}}, DoUpdates: clause.AssignmentColumns([]string{"shelf"})}).Create(&upserted))
		assert.Equal(t, Word{3, "Kopustai", 22222, 5}, upserted)
		if db.Server == dbtest.MySQL {
			return // Its driver has RETURNING for inserts only.
		}

		row := Word{ID: 1}
		dbtest.OK(t, lt.Model(&row).Update("shelf", 3))
		assert.Equal(t, Word{1, "Maistas", 999, 3}, row)

		var rows []Word
		assert.EqualValues(t, 2, dbtest.OK(t, lt.Model(&rows).Where("id IN (2, 4)").Update("views", gorm.Expr("views + 1"))))
		assert.ElementsMatch(t, []Word{{2, "Alfabetas", 112, 1}, {4, "Dog", 6, 2}}, rows)
		assert.Equal(t, &Word{2, "Alfabet", 1, 1}, load[Word](t, db.DB, 2))

		titleOnly := clause.Returning{Columns: []clause.Column{{Name: "title"}}}
		require.ErrorIs(t, in(db, "lt").Clauses(titleOnly).Where("id > 0").Delete(&[]Word{}).Error, translatable.ErrUnsupported)
		rows = nil
		dbtest.OK(t, lt.Where("title = ?", "Alfabetas").Delete(&rows))
		assert.Equal(t, []Word{{2, "Alfabetas", 112, 1}}, rows)
	})
}

func TestCreateTranslatesWhatItInserts(t *testing.T) {
	type Banner struct {
		ID    uint
		Title string `translatable:"true"`
		Style string `gorm:"size:20;default:plain" translatable:"true"`
		Text  string `translatable:"true"`
		Width int    `translatable:"fallback:false"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Banner{})
		row := Banner{Title: "Titel", Text: "Text"}
		dbtest.OK(t, in(db, "de").Omit("Text").Create(&row))
		inserted := values{"Title": "Titel", "Style": "plain", "Width": 0}
		assert.Equal(t, stored{"en": inserted, "de": inserted}, all(t, db, &row))
	})
}

func TestAnUpsertThatDoesNothingTranslatesNewRowsOnly(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		words(t, db)
		ignore := in(db, "de").Clauses(clause.OnConflict{DoNothing: true}).Session(&gorm.Session{})
		assert.Zero(t, dbtest.OK(t, ignore.Create(&Word{ID: 1, Title: "Essen"})))
		assert.EqualValues(t, 1, dbtest.OK(t, ignore.Create(&[]Word{{ID: 2, Title: "Alphabet"}, {ID: 9, Title: "Neu"}})))
		assert.Equal(t, []uint{9}, pluck[uint](t, db.Table("word_translations").Where("locale = 'de'"), "word_id"))
	})
}

func TestATranslationAloneCountsAndMovesGormsStamp(t *testing.T) {
	type Memo struct {
		ID        uint
		Title     string `translatable:"true"`
		UpdatedAt time.Time
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Memo{}, &Word{})
		memo := create(t, db, Memo{Title: "size"}, nil)
		db.Clock.Set(dbtest.T2)
		assert.EqualValues(t, 1, dbtest.OK(t, in(db, "de").Model(&Memo{ID: 1}).Update("title", "Größe")))
		assert.Equal(t, dbtest.T2, load[Memo](t, db.DB, 1).UpdatedAt.UTC())
		db.Clock.Set(dbtest.T3)
		require.NoError(t, translatable.Set(db.DB, memo, "fr", values{"Title": "taille"}))
		assert.Equal(t, []time.Time{dbtest.T3, dbtest.T3}, []time.Time{memo.UpdatedAt.UTC(), load[Memo](t, db.DB, 1).UpdatedAt.UTC()})

		rows := []Word{{Title: "a"}, {Title: "b"}}
		dbtest.OK(t, db.Create(&rows))
		rows[0].Title, rows[1].Title = "A", "B"
		assert.EqualValues(t, 2, dbtest.OK(t, in(db, "de").Save(&rows)))
		assert.EqualValues(t, 2, dbtest.OK(t, in(db, "de").Model(&Word{}).Where("1=1").Update("title", "C")))
		assert.Zero(t, dbtest.OK(t, in(db, "de").Model(&Word{ID: 99}).Update("title", "C")))
	})
}

func TestTranslationsFollowAChangedKey(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		lt := words(t, db)
		dbtest.OK(t, db.Model(&Word{}).Where("id = 1").Update("id", 50))
		dbtest.OK(t, lt.Where("id = 2").Updates(map[string]any{"id": 60, "title": "Raidynas"}))
		assert.Equal(t, &Word{50, "Maistas", 999, 1}, load[Word](t, in(db, "lt"), 50))
		assert.Equal(t, &Word{60, "Raidynas", 111, 1}, load[Word](t, in(db, "lt"), 60))
	})
}

func TestRowAndTranslationAreWrittenTogetherOrNotAtAll(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		words(t, db)
		dbtest.OK(t, db.Exec("CREATE UNIQUE INDEX one_title ON word_translations (title)"))
		clash := func(lt *gorm.DB) {
			require.Error(t, lt.Create(&Word{Title: "Maistas"}).Error)
			require.Error(t, lt.Model(&Word{ID: 4}).Updates(map[string]any{"title": "Maistas", "shelf": 9}).Error)
			require.Error(t, translatable.SetAll(lt, &Word{ID: 4}, stored{"en": {"Title": "Hound"}, "lt": {"Title": "Maistas"}}))
		}
		lt := in(db, "lt")
		clash(lt)
		clash(lt.Session(&gorm.Session{SkipDefaultTransaction: true, PrepareStmt: true}))
		require.NoError(t, lt.Transaction(func(tx *gorm.DB) error {
			clash(tx)
			return nil
		}))
		undo := errors.New("undo")
		require.ErrorIs(t, lt.Transaction(func(tx *gorm.DB) error {
			dbtest.OK(t, tx.Model(&Word{ID: 4}).Update("title", "Suo"))
			assert.Equal(t, "Suo", load[Word](t, tx, 4).Title)
			return undo
		}), undo)
		assert.Equal(t, 4, count(t, db.Model(&Word{})))
		assert.Equal(t, &Word{4, "Dog", 5, 2}, load[Word](t, lt, 4))
		assert.Equal(t, &Word{1, "Maistas", 999, 1}, load[Word](t, lt, 1))
	})
}

type Hooked struct {
	ID    uint
	Title string `translatable:"true"`
	Seen  string `gorm:"-"`
}

func (h *Hooked) BeforeSave(*gorm.DB) error {
	h.Title += "!"
	return nil
}

func (h *Hooked) AfterSave(tx *gorm.DB) error {
	return tx.Model(&Hooked{}).Where("id = ?", h.ID).Select("title").Scan(&h.Seen).Error
}

func TestHooksComeBeforeAndAfterTheTranslation(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Hooked{})
		row := create(t, db, Hooked{Title: "size"}, nil)
		row.Title = "Größe"
		dbtest.OK(t, in(db, "de").Save(row))
		assert.Equal(t, "Größe!", row.Seen)
		assert.Equal(t, stored{"en": {"Title": "size!"}, "de": {"Title": "Größe!"}}, all(t, db, row))
	})
}

func TestWritesCostFewStatements(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		lt := words(t, db)
		// What MySQL's named locks cost is the pipeline's matter.
		statements := func(write func() *gorm.DB) int {
			ran := db.Statements(func() { dbtest.OK(t, write()) })
			return len(slices.DeleteFunc(ran, func(sql string) bool { return strings.Contains(sql, "behavior_locks") }))
		}
		assert.Equal(t, 1, statements(func() *gorm.DB { return in(db, "lt").Model(&Word{ID: 1}).Update("shelf", 3) }))
		assert.Equal(t, 1, statements(func() *gorm.DB { return lt.Where("shelf = ?", 3).Update("shelf", gorm.Expr("shelf + 1")) }))
		assert.Equal(t, 1, statements(func() *gorm.DB { return lt.Delete(&Word{}, 4) }))
		assert.Equal(t, 2, statements(func() *gorm.DB { return in(db, "lt").Create(&Word{Title: "a"}) }))
		assert.Equal(t, map[string]int{dbtest.SQLite: 4, dbtest.Postgres: 3, dbtest.MySQL: 3}[db.Server],
			statements(func() *gorm.DB { return in(db, "lt").Model(&Word{ID: 1}).Update("title", "b") }))

		batch := func(n int) (counts []int) {
			rows := make([]Word, n)
			counts = append(counts, statements(func() *gorm.DB { return in(db, "lt").Create(&rows) }))
			for i := range rows {
				rows[i].Title, rows[i].Views = strconv.Itoa(i), i%2
			}
			return append(counts,
				statements(func() *gorm.DB { return in(db, "lt").Save(&rows) }),
				statements(func() *gorm.DB {
					return lt.Where("id >= ?", rows[0].ID).Updates(map[string]any{"title": "c", "views": nil})
				}),
			)
		}
		assert.Equal(t, batch(20), batch(500))
	})
}

func TestRowsBeyondTheBindLimitAreTranslatedInChunks(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		const total = 32_768
		fill(t, db, total)
		de := in(db, "de").Model(&Word{}).Session(&gorm.Session{})
		statements := db.Statements(func() {
			assert.EqualValues(t, total, dbtest.OK(t, de.Where("views >= 0").Update("views", gorm.Expr("views + 1"))))
		})
		assert.Less(t, len(statements), 20)
		assert.Equal(t, total, count(t, de.Where("views = id + 1")))
	})
}

// fill stores words numbered from 1, with their number as views and in their
// title. total is a power of two.
func fill(t *testing.T, db *dbtest.DB, total int) {
	t.Helper()
	dbtest.OK(t, db.Exec("INSERT INTO words (id, views) VALUES (1, 1)"))
	for n := 1; n < total; n *= 2 {
		dbtest.OK(t, db.Exec("INSERT INTO words (id, views) SELECT id + ?, views + ? FROM words", n, n))
	}
	dbtest.OK(t, db.Exec("UPDATE words SET title = CONCAT('word ', id), shelf = 0"))
}
