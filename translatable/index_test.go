package translatable_test

import (
	"database/sql"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// Ware has indexed fields, and PlainWare is the same table without the key.
type Ware struct {
	ID    uint
	Title string  `gorm:"size:100" translatable:"true;indexed"`
	Slug  string  `gorm:"size:120" sluggable:"from:Title" translatable:"true;indexed"`
	Price int     `translatable:"fallback:false;indexed"`
	Note  *string `translatable:"true"`
	Shelf int
	All   stored `gorm:"-" translatable:"all"`
	softdelete.Deletable
}

type PlainWare struct {
	ID    uint
	Title string  `gorm:"size:100" translatable:"true"`
	Slug  string  `gorm:"size:120" translatable:"true"`
	Price int     `translatable:"fallback:false"`
	Note  *string `translatable:"true"`
	Shelf int
	softdelete.Deletable
}

func (PlainWare) TableName() string { return "wares" }

var wareLocales = []string{"en", "de", "de-AT", "fr"}

func withWares(db *dbtest.DB, opts ...translatable.Option) *dbtest.DB {
	return db.With(softdelete.New(), sluggable.New(), translatable.New("en", append(opts, translatable.Locales(wareLocales...))...))
}

func setupWares(db *dbtest.DB) {
	withWares(db).Setup([]any{&Ware{}}, sluggable.Migrate, translatable.Migrate)
}

var wareQueries = map[string]func(*gorm.DB) *gorm.DB{
	"order":       func(db *gorm.DB) *gorm.DB { return db.Order("title, id").Limit(20) },
	"page":        func(db *gorm.DB) *gorm.DB { return db.Where("title > ?", "a").Order("title, id").Limit(20) },
	"equal":       func(db *gorm.DB) *gorm.DB { return db.Where("title = ? AND shelf < ?", "b", 5).Order("id") },
	"list":        func(db *gorm.DB) *gorm.DB { return db.Where("title IN ?", []string{"a", "c"}).Order("id") },
	"no fallback": func(db *gorm.DB) *gorm.DB { return db.Where("price = 0 OR note IS NOT NULL").Order("slug DESC, id") },
	"exact":       func(db *gorm.DB) *gorm.DB { return db.Clauses(translatable.NoFallback()).Order("title, id") },
	"deleted too": func(db *gorm.DB) *gorm.DB { return db.Unscoped().Order("price, id") },
}

// requireSameResults compares each query, in each locale, with and without the key.
func requireSameResults(t *testing.T, db *dbtest.DB) {
	t.Helper()
	for _, locale := range append(wareLocales, "de-CH") {
		for name, query := range wareQueries {
			var with, without []PlainWare
			dbtest.OK(t, query(in(db, locale).Model(&Ware{})).Find(&with))
			dbtest.OK(t, query(in(db, locale)).Find(&without))
			require.Equal(t, without, with, "%s in %s", name, locale)
		}
	}
	require.NoError(t, translatable.Check(db.DB, &Ware{}))
}

func randomWareWrite(random *rand.Rand, db *gorm.DB) error {
	id, text := uint(1+random.IntN(6)), func() string { return []string{"", "a", "A", "b", "c"}[random.IntN(5)] }
	locale := func() string { return wareLocales[random.IntN(len(wareLocales))] }
	local := db.Clauses(translatable.In(locale()))
	writes := []func() error{
		func() error {
			return local.Create(&Ware{Title: text(), Price: 1, All: stored{locale(): {"Title": text()}}}).Error
		},
		func() error { return local.Model(&Ware{}).Create(map[string]any{"title": text()}).Error },
		func() error { return local.Model(&Ware{ID: id}).Update("title", text()).Error },
		func() error { return local.Model(&Ware{ID: id}).UpdateColumn("price", gorm.Expr("price + 1")).Error },
		func() error {
			return local.Model(&Ware{}).Where("id <= ? AND title = ?", id, text()).Update("title", text()).Error
		},
		func() error { return local.Save([]Ware{{ID: id, Title: text(), Note: ptr(text())}}).Error },
		func() error { return translatable.Set(db, &Ware{ID: id}, "de-AT", values{"Title": nil}) },
		func() error {
			return translatable.SetAll(db, &Ware{ID: id}, stored{"de": {"Title": text()}, "en": {"Title": text()}})
		},
		func() error { return translatable.Remove(db, &Ware{ID: id}, "de") },
		func() error { return local.Delete(&Ware{ID: id}).Error },
		func() error { return softdelete.Restore(local, &Ware{ID: id}).Error },
		func() error { return db.Unscoped().Where("id = ?", id+6).Delete(&Ware{}).Error },
	}
	if err := writes[random.IntN(len(writes))](); !errors.Is(err, gorm.ErrRecordNotFound) && !errors.Is(err, softdelete.ErrDeleted) {
		return err
	}
	return nil
}

func TestTheKeyChangesNoResultAfterAnyWritesOfSeveralWriters(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setupWares(db)
		dbtest.OK(t, db.Create(make([]Ware, 6)))
		options := &sql.TxOptions{Isolation: sql.LevelRepeatableRead}
		for round := range uint64(15) {
			dbtest.Writers(t, 4, func(writer int) error {
				random := rand.New(rand.NewPCG(round, uint64(writer)))
				for range 4 {
					if writer%2 == 0 || db.Server == dbtest.SQLite {
						if err := randomWareWrite(random, db.DB); err != nil {
							return err
						}
						continue
					}
					err := db.Transaction(func(tx *gorm.DB) error {
						dbtest.Snapshot(t, tx, "wares")
						return randomWareWrite(random, tx)
					}, options)
					if err != nil && !dbtest.IsDeadlock(err) && !dbtest.IsSerializationFailure(err) {
						return err
					}
				}
				return nil
			})
			requireSameResults(t, db)
		}
	})
}

func TestAWriterWithAnOldSnapshotKeepsTheIndexRight(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.SQLite {
			t.Skip("SQLite has one writer")
		}
		setupWares(db)
		dbtest.OK(t, db.Create(&[]Ware{{Title: "a"}, {Title: "b"}}))
		for _, race := range []struct {
			id    uint
			first func() error
		}{
			{1, func() error { return translatable.Set(db.DB, &Ware{ID: 1}, "de-AT", values{"Price": 5}) }},
			{2, func() error { return db.Model(&Ware{ID: 2}).UpdateColumn("title", "c").Error }},
			{3, func() error { return db.Create(&Ware{Title: "d", All: stored{"fr": {"Price": 3}}}).Error }},
			{4, func() error { return db.Create(&Ware{Title: "e"}).Error }},
		} {
			err := db.Transaction(func(tx *gorm.DB) error {
				dbtest.Snapshot(t, tx, "wares")
				require.NoError(t, race.first())
				return tx.Clauses(translatable.In("de")).Model(&Ware{ID: race.id}).Updates(map[string]any{"price": 9, "shelf": race.id % 2}).Error
			}, &sql.TxOptions{Isolation: sql.LevelRepeatableRead})
			require.True(t, err == nil || dbtest.IsSerializationFailure(err), "%v", err)
			requireSameResults(t, db)
		}
	})
}

// manyWares makes 8,192, with no translation.
func manyWares(t *testing.T, db *dbtest.DB) {
	t.Helper()
	withWares(db).Setup([]any{&PlainWare{}}, translatable.Migrate)
	dbtest.OK(t, db.Exec("INSERT INTO wares (id, shelf) VALUES (1, 1)"))
	for n := 1; n < 8192; n *= 2 {
		dbtest.OK(t, db.Exec("INSERT INTO wares (id, shelf) SELECT id + ?, 1 FROM wares", n))
	}
	dbtest.OK(t, db.Exec("UPDATE wares SET title = CONCAT('ware ', id)"))
	require.NoError(t, translatable.Migrate(db.DB, &Ware{}))
	dbtest.OK(t, db.Exec(map[string]string{dbtest.SQLite: "ANALYZE", dbtest.Postgres: "ANALYZE wares, ware_translation_index", dbtest.MySQL: "ANALYZE TABLE wares, ware_translation_index"}[db.Server]))
}

func TestAnIndexedFieldIsFoundWithoutAScan(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		manyWares(t, db)
		for _, name := range []string{"order", "page", "equal", "list"} {
			statements := db.Statements(func() { dbtest.OK(t, wareQueries[name](in(db, "de-AT").Unscoped()).Find(&[]Ware{})) })
			require.Len(t, statements, 1)
			plan := planOf(t, db, statements[0])
			assert.Contains(t, plan, "idx_ware_translation_index_title", name)
			assert.NotRegexp(t, `Seq Scan on wares|SCAN owner_row|\|owner_row\|\|?(ALL|index)\||join buffer`, plan, name)
		}
	})
}

func TestAPageOfRowsWithFewTranslationsSortsNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		manyWares(t, db)
		for _, order := range []string{"id", "title", "title, id", "title DESC, id DESC"} {
			statements := db.Statements(func() { dbtest.OK(t, in(db, "de-AT").Unscoped().Order(order).Limit(20).Find(&[]Ware{})) })
			assert.NotRegexp(t, `TEMP B-TREE FOR ORDER|Sort|filesort`, planOf(t, db, statements[0]), order)
		}
	})
}

func TestAWritePaysOneStatementForTheIndex(t *testing.T) {
	type Sign struct {
		ID    uint
		Text  string `gorm:"size:40" translatable:"true;indexed"`
		Views int
	}
	type Board struct {
		ID    uint
		Text  string `gorm:"size:40" translatable:"true"`
		Views int
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		withWares(db).Setup([]any{&Sign{}, &Board{}}, translatable.Migrate)
		counts := func(row any) (counts []int) {
			for _, write := range []func() *gorm.DB{
				func() *gorm.DB { return db.Create(row) },
				func() *gorm.DB { return in(db, "de").Model(row).Update("text", "b") },
				func() *gorm.DB { return db.Model(row).Update("views", 1) },
				func() *gorm.DB { return db.Model(row).Update("text", "c") },
				func() *gorm.DB { return db.Delete(row) },
			} {
				counts = append(counts, len(db.Statements(func() { dbtest.OK(t, write()) })))
			}
			return counts
		}
		with, without := counts(&Sign{}), counts(&Board{})
		for i := range with {
			with[i] -= without[i]
		}
		want := []int{1, 1, 0, 1, 0}
		if db.Server == dbtest.MySQL {
			want[3] = 3 // It also reads the row, for its named lock.
		}
		require.Equal(t, want, with)
	})
}

func TestCheckTellsWhenTheIndexIsDue(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupWares(db)
		dbtest.OK(t, db.Create(&Ware{Title: "a", All: stored{"de": {"Title": "b"}, "fr": {"Title": "c"}}}))
		for name, bypass := range map[string]string{
			"insert": "INSERT INTO wares (title) VALUES ('new')", "case alone": "UPDATE ware_translations SET title = 'B' WHERE locale = 'de'",
		} {
			dbtest.OK(t, db.Exec(bypass))
			err := translatable.Check(db.DB, &Ware{})
			require.ErrorIs(t, err, translatable.ErrSchema, name)
			require.ErrorContains(t, err, "translatable.Reindex")
			require.NoError(t, translatable.Reindex(db.DB, &Ware{}))
			requireSameResults(t, db)
		}
		for _, option := range []translatable.Option{translatable.Locales("it"), translatable.Fallback("de-AT", "fr")} {
			next := withWares(db.Reopen(&gorm.Config{}), option)
			require.ErrorIs(t, translatable.Check(next.DB, &Ware{}), translatable.ErrSchema)
			require.NoError(t, translatable.Migrate(next.DB, &Ware{}))
			requireSameResults(t, next)
		}
		require.NoError(t, translatable.Reindex(db.DB, &Ware{}))
		require.Zero(t, count(t, db.Table("ware_translation_index").Where("locale = 'it'")))
	})
}

func TestTheIndexFollowsItsRowsThroughANewKeyAndARebuiltTable(t *testing.T) {
	type Ware struct {
		ID    uint
		Title string `gorm:"size:100;not null;default:x" translatable:"true;indexed"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupWares(db)
		dbtest.OK(t, db.Create(&[]Ware{{Title: "a"}, {Title: "b"}}))
		require.NoError(t, db.AutoMigrate(&Ware{}))
		dbtest.OK(t, db.Model(&Ware{ID: 1}).Updates(map[string]any{"id": 7, "title": "c"}))
		dbtest.OK(t, db.Exec("DELETE FROM wares WHERE id = 2"))
		require.Equal(t, []string{"c", "c", "c"}, pluck[string](t, db.Table("ware_translation_index"), "title"))
		require.NoError(t, translatable.Check(db.DB, &Ware{}))
	})
}

func TestTheNewKeysSayWhatTheyNeed(t *testing.T) {
	type NoLocales struct {
		ID    uint
		Title string `translatable:"true;indexed"`
	}
	type WrongType struct {
		ID    uint
		Title string            `translatable:"true"`
		All   map[string]string `gorm:"-" translatable:"all"`
	}
	type Framed struct {
		ID        uint
		PictureID *uint `translatable:"true;indexed"`
		Picture   *Picture
	}
	require.ErrorContains(t, translatable.Migrate(withWares(dbtest.New(t, dbtest.SQLite)).DB, &Framed{}), "a foreign key cannot be indexed")
	db := dbtest.New(t, dbtest.SQLite).With(translatable.New("en"))
	for fix, model := range map[string]any{"pass translatable.Locales": &NoLocales{}, "use translatable.Translations": &WrongType{}} {
		err := translatable.Migrate(db.DB, model)
		require.ErrorIs(t, err, translatable.ErrInvalidTag)
		require.ErrorContains(t, err, fix)
	}
}
