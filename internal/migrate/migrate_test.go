package migrate_test

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func TestTheStatementsOfAllFiveCanBeRunInEitherOrder(t *testing.T) {
	for name, order := range map[string]func([][]string){"forward": func([][]string) {}, "backward": slices.Reverse[[][]string]} {
		t.Run(name, func(t *testing.T) {
			dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
				withAllFive(db).Setup(models)
				require.ErrorIs(t, checkAll(db.DB, models...), sortable.ErrSchema)
				lists := pending(t, db, models...)
				require.Equal(t, lists, pending(t, db, models...), "asking runs nothing")
				require.NotContains(t, strings.Join(slices.Concat(lists...), ""), db.Schema()+`".`, "the statements suit any schema")
				order(lists)
				run(t, db, slices.Concat(lists...)...)
				requireReady(t, db, models...)
				fill(t, db)
			})
		})
	}
}

func TestMigrateWithNothingToDoOnlyReads(t *testing.T) {
	on(t, servers, func(t *testing.T, db *dbtest.DB) {
		book := fill(t, withAllFive(db).Setup(models, migrateAll))
		writer := withAllFive(db.AsWriter())
		require.NoError(t, db.Transaction(func(open *gorm.DB) error {
			dbtest.OK(t, open.Model(book).Update("title", "Held"))
			require.NoError(t, translatable.Set(open, book, "fr", translatable.Values{"Title": "Tenu"}))
			// One that waited for this transaction would wait for ever.
			ctx, cancel := context.WithTimeout(t.Context(), 40*time.Second)
			defer cancel()
			for _, statement := range writer.Statements(func() { require.NoError(t, migrateAll(writer.WithContext(ctx), models...)) }) {
				require.Regexp(t, "^SELECT ", statement)
			}
			return checkAll(writer.WithContext(ctx), models...)
		}))
		dbtest.OK(t, writer.Model(book).Update("title", "Free"))
	})
}

func TestSeveralProcessesMayMigrateAtOnce(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		alone := withAllFive(dbtest.New(t, db.Server)).Setup(models, migrateAll)
		db.Setup(models)
		var processes []*dbtest.DB
		for range 4 {
			processes = append(processes, withAllFive(db.Reopen(&gorm.Config{})))
		}
		dbtest.Writers(t, len(processes), func(i int) error { return migrateAll(processes[i].DB, models...) })
		requireReady(t, processes[0], models...)
		fill(t, processes[1])
		for _, table := range []string{"books", "book_translations", "books_slug_history"} {
			want, err := alone.Migrator().GetIndexes(table)
			require.NoError(t, err)
			got, err := db.Migrator().GetIndexes(table)
			require.NoError(t, err)
			require.Len(t, got, len(want), table)
		}
	})
}

func TestAnIndexCountsByItsShape(t *testing.T) {
	type Code struct {
		ID       uint
		List     uint
		Code     string            `gorm:"size:20" softdelete:"unique"`
		Position sortable.Position `sortable:"position;group:List"`
		softdelete.Deletable
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		withAllFive(db).Setup([]any{&Code{}})
		wants := func(b behavior) bool {
			statements, err := b.sql(db.DB, &Code{})
			require.NoError(t, err)
			return strings.Contains(strings.Join(statements, ""), " INDEX ")
		}
		unique := func(name, condition string) []string {
			if db.Server == dbtest.MySQL {
				return []string{"ALTER TABLE codes ADD " + name + " int AS (IF(" + condition + ", 1, NULL)) VIRTUAL", "CREATE UNIQUE INDEX " + name + " ON codes (code, " + name + ")"}
			}
			return []string{"CREATE UNIQUE INDEX " + name + " ON codes (code) WHERE " + condition}
		}
		run(t, db, slices.Concat(unique("opposite", "deleted_at IS NOT NULL"), unique("fewer", "deleted_at IS NULL AND list = 1"))...)
		run(t, db, "CREATE INDEX uni_codes_code_live ON codes (code)", "CREATE INDEX sort_codes_list_position ON codes (position, list)")
		require.True(t, wants(behaviors[0]) && wants(behaviors[2]))
		run(t, db, append(unique("mine", "deleted_at IS NULL"), "CREATE INDEX mine_too ON codes (list, position, id)")...)
		require.False(t, wants(behaviors[0]) || wants(behaviors[2]))
	})
}

func TestARenamedTableKeepsItsIndexNames(t *testing.T) {
	type Code struct {
		ID        uint
		Code      string     `gorm:"size:20" softdelete:"unique"`
		Name      string     `gorm:"size:20" translatable:"true"`
		DeletedAt *time.Time `softdelete:"at"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		withAllFive(db).Setup([]any{&Code{}}, migrateAll)
		dbtest.OK(t, db.Clauses(translatable.In("de")).Create(&Code{Code: "x", Name: "Alt"}))
		run(t, db, "ALTER TABLE codes RENAME TO old_codes")
		require.NoError(t, db.AutoMigrate(&Code{}))
		err := translatable.Migrate(db.DB, &Code{})
		require.ErrorIs(t, err, translatable.ErrSchema)
		require.ErrorContains(t, err, "belongs to the table old_codes")

		run(t, db, "ALTER TABLE code_translations RENAME TO old_code_translations")
		require.NoError(t, migrateAll(db.DB, &Code{}))
		requireReady(t, db, &Code{})
		code := Code{Code: "x", Name: "Neu"}
		dbtest.OK(t, db.Clauses(translatable.In("de")).Create(&code))
		require.Error(t, db.Create(&Code{Code: "x"}).Error)
		dbtest.OK(t, db.Unscoped().Delete(&code))
		require.Zero(t, count(t, db, "code_translations"))
		require.EqualValues(t, 1, count(t, db, "old_code_translations"))
	})
}

func TestARemadeTableStartsWithNoSideRows(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		fill(t, withAllFive(db).Setup(models, migrateAll))
		require.NoError(t, migrateAll(db.DB, models...))
		require.EqualValues(t, 1, count(t, db, "books_slug_history"), "a table with rows keeps them")

		require.NoError(t, db.Migrator().DropTable(&Book{}, &Shelf{}))
		requireReady(t, db.Setup(models, migrateAll), models...)
		for _, table := range []string{"book_translations", "books_slug_history", "shelves_slug_history"} {
			require.Zero(t, count(t, db, table), table)
		}
		dbtest.OK(t, db.Unscoped().Delete(fill(t, db)))
		require.Zero(t, count(t, db, "book_translations"))
	})
}

func TestRowsThatAPolicyHidesKeepTheirSideRows(t *testing.T) {
	on(t, postgres, func(t *testing.T, db *dbtest.DB) {
		fill(t, withAllFive(db).Setup(models, migrateAll))
		run(t, db, "ALTER TABLE books ENABLE ROW LEVEL SECURITY")
		require.NoError(t, migrateAll(withAllFive(db.AsWriter()).DB, models...))
		require.EqualValues(t, 2, count(t, db, "book_translations")+count(t, db, "books_slug_history"))
	})
}

func TestAnIndexGetsAPrefixThatFitsTheStoredColumn(t *testing.T) {
	type Text struct {
		ID    uint
		Long  string `gorm:"size:2000;index:,length:100" translatable:"true"`
		Tiny  string `gorm:"type:tinytext;index:,length:20" translatable:"true"`
		Short string `gorm:"type:text" sluggable:"from:Long;scope:Wide"`
		Wide  string `gorm:"size:900"`
	}
	on(t, mysql, func(t *testing.T, db *dbtest.DB) {
		withAllFive(db).Setup([]any{&Text{}})
		run(t, db, "ALTER TABLE texts MODIFY short varchar(10)")
		require.NoError(t, migrateAll(db.DB, &Text{}))
		requireReady(t, db, &Text{})
	})
}

func TestATableThatNoForeignKeyCanReferToIsNamed(t *testing.T) {
	type Entry struct {
		ID   uint
		Name string `gorm:"size:20" translatable:"true"`
		Slug string `gorm:"size:20" sluggable:"from:Name;history"`
	}
	on(t, servers, func(t *testing.T, db *dbtest.DB) {
		create, cause := "CREATE TABLE entries (id bigint PRIMARY KEY, name varchar(20), slug varchar(20)) PARTITION BY HASH (id) PARTITIONS 2", "it is partitioned"
		if db.Server == dbtest.Postgres {
			create, cause = "CREATE TABLE entries (id bigint, name text, slug text, PRIMARY KEY (id, name)) PARTITION BY HASH (name)", "no unique index on (id)"
		}
		run(t, withAllFive(db), create)
		require.NoError(t, sluggable.Migrate(db.DB, &Entry{}))
		err := translatable.Migrate(db.DB, &Entry{})
		require.ErrorIs(t, err, translatable.ErrSchema)
		require.ErrorContains(t, err, cause)
		require.False(t, db.Migrator().HasTable("entry_translations"))
	})
}

func TestTheLockTableGoesWhereTheSearchPathFindsItsTable(t *testing.T) {
	on(t, postgres, func(t *testing.T, db *dbtest.DB) {
		db.Setup(models)
		second := withAllFive(db.WithSetting("search_path", dbtest.New(t, db.Server).Schema()+","+db.Schema()))
		require.NoError(t, sortable.Migrate(second.DB, models...))
		require.NoError(t, sortable.Check(withAllFive(db).DB, models...))
	})
}
