package checked_test

import (
	"crypto/rand"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// Notice says nothing of its columns' types. Its tests write the table by hand.
type Notice struct {
	ID    uint
	Level string `translatable:"true"`
	Body  string `gorm:"index" translatable:"true"`
}

func createNotices(t *testing.T, db *dbtest.DB, level string, more ...string) {
	t.Helper()
	execute(t, db, "CREATE TABLE notices (id bigint PRIMARY KEY, level "+level+", body text)")
	execute(t, db, more...)
	require.NoError(t, translatable.Migrate(withPlugins(db).DB, &Notice{}))
}

func translateNotice(db *dbtest.DB, id uint, field, text string) error {
	return translatable.Set(db.DB, &Notice{ID: id}, "de", translatable.Values{field: text})
}

func noticeIDs(t *testing.T, query *gorm.DB) (ids []uint) {
	t.Helper()
	dbtest.OK(t, german(query).Model(&Notice{}).Pluck("id", &ids))
	return ids
}

func requireNoticesMigrated(t *testing.T, db *dbtest.DB) {
	t.Helper()
	pending, err := translatable.MigrationSQL(db.DB, &Notice{})
	require.NoError(t, err)
	require.Empty(t, pending)
	require.NoError(t, translatable.Check(db.DB, &Notice{}))
}

func TestATranslatedEnumSortsByItsMembers(t *testing.T) {
	for name, level := range map[string]string{
		"enum": `enum('low', 'it''s (?)', 'mid', 'high')`,
		"set":  `set('low', 'it''s (?)', 'mid', 'high')`,
		"type": "level",
	} {
		t.Run(name, func(t *testing.T) {
			servers := onlyMySQL
			if name == "type" {
				servers = onlyPostgres
			}
			on(t, servers, func(t *testing.T, db *dbtest.DB) {
				if db.Server == dbtest.Postgres {
					execute(t, db, `CREATE TYPE level AS ENUM ('low', 'it''s (?)', 'mid', 'high')`)
				}
				createNotices(t, db, level)
				dbtest.OK(t, db.Create([]Notice{
					{1, "low", "a"}, {2, "high", "b"}, {3, "low", "c"}, {4, "it's (?)", "d"},
				}))
				require.NoError(t, translateNotice(db, 1, "Level", "mid"))

				require.Equal(t, []uint{3, 4, 1, 2}, noticeIDs(t, db.Order("level")))
				require.Equal(t, []uint{2, 1, 4, 3}, noticeIDs(t, db.Order("id > 9, notices.level DESC, id")))
				column := clause.Column{Table: clause.CurrentTable, Name: "level"}
				byColumn := clause.OrderByColumn{Column: column, Desc: true}
				require.Equal(t, []uint{2, 1}, noticeIDs(t, db.Order(byColumn).Where("id > ?", 0).Limit(2)))
				require.Equal(t, []uint{2, 4, 3, 1}, noticeIDs(t, db.Order("CONCAT('', level, '')")))

				var levels []string
				dbtest.OK(t, german(db.DB).Model(&Notice{}).Distinct().Order("level").Pluck("level", &levels))
				require.Equal(t, []string{"low", "it's (?)", "mid", "high"}, levels)
				dbtest.OK(t, german(db.DB).Model(&Notice{}).Select("body AS level").Order("level").Scan(&levels))
				require.Equal(t, []string{"a", "b", "c", "d"}, levels)
			})
		})
	}
}

func TestTranslationsHaveTheCollationThatOnlyTheTableDeclares(t *testing.T) {
	on(t, []string{dbtest.SQLite}, func(t *testing.T, db *dbtest.DB) {
		createNotices(t, db, "text COLLATE NOCASE")
		dbtest.OK(t, db.Create([]Notice{{ID: 1, Level: "x"}, {ID: 2, Level: "a"}}))
		require.NoError(t, translateNotice(db, 1, "Level", "B"))

		require.Equal(t, []uint{2, 1}, noticeIDs(t, db.Order("level")))
		require.Equal(t, []uint{1}, noticeIDs(t, db.Where("level = ?", "b")))
	})
}

var levelDomains = []string{
	`CREATE DOMAIN short AS varchar(5) COLLATE "C" NOT NULL DEFAULT 'none'`,
	"CREATE DOMAIN level AS short CHECK (VALUE <> '')",
}

func requireBodyTranslatesAlone(t *testing.T, db *dbtest.DB) {
	t.Helper()
	dbtest.OK(t, db.Create(&Notice{ID: 2, Level: "low"}))
	require.NoError(t, translateNotice(db, 2, "Body", "Text"))
	var found Notice
	dbtest.OK(t, german(db.DB).Take(&found, 2))
	require.Equal(t, Notice{2, "low", "Text"}, found)
	require.Equal(t, []string{"character varying 5 C NULL"}, lines(t, db,
		"SELECT data_type, character_maximum_length, collation_name, domain_name FROM information_schema.columns"+
			" WHERE table_schema = current_schema AND table_name = 'notice_translations' AND column_name = 'level'"))
	requireNoticesMigrated(t, db)
}

func TestTranslationsTakeADomainsTypeAndNotItsConstraints(t *testing.T) {
	on(t, onlyPostgres, func(t *testing.T, db *dbtest.DB) {
		execute(t, db, levelDomains...)
		createNotices(t, db, "level")
		requireBodyTranslatesAlone(t, db)
	})
}

func TestTranslationsOfADomainServeUntilMigrateChangesThem(t *testing.T) {
	on(t, onlyPostgres, func(t *testing.T, db *dbtest.DB) {
		execute(t, db, levelDomains...)
		createNotices(t, db, "level")
		execute(t, db, "ALTER TABLE notice_translations ALTER level TYPE level")
		require.NoError(t, translatable.Check(db.DB, &Notice{}))
		dbtest.OK(t, db.Create(&Notice{ID: 1, Level: "low"}))
		require.NoError(t, translateNotice(db, 1, "Level", "tief"))

		require.NoError(t, translatable.Migrate(db.DB, &Notice{}))
		requireBodyTranslatesAlone(t, db)
		require.Equal(t, []uint{1}, noticeIDs(t, db.Where("level = ?", "tief")))
	})
}

func TestATranslationMayBeAsLongAsAHashIndexTakes(t *testing.T) {
	const hash = "CREATE INDEX by_body ON notices USING hash (body)"
	for name, indexes := range map[string]struct{ first, later []string }{
		"from the start": {first: []string{hash}},
		"after a B-tree": {[]string{"CREATE INDEX by_body ON notices (body)"}, []string{"DROP INDEX by_body", hash}},
	} {
		t.Run(name, func(t *testing.T) {
			on(t, onlyPostgres, func(t *testing.T, db *dbtest.DB) {
				createNotices(t, db, "text", indexes.first...)
				execute(t, db, indexes.later...)
				require.NoError(t, translatable.Check(db.DB, &Notice{}))
				require.NoError(t, translatable.Migrate(db.DB, &Notice{}))
				requireNoticesMigrated(t, db)

				var long strings.Builder
				for long.Len() < 4096 {
					long.WriteString(rand.Text()) // This does not compress.
				}
				dbtest.OK(t, db.Create(&Notice{ID: 1, Body: long.String()}))
				require.NoError(t, translateNotice(db, 1, "Body", "de"+long.String()))
				require.Equal(t, []uint{1}, noticeIDs(t, db.Where("body = ?", "de"+long.String())))
				require.Equal(t, []string{"1"}, lines(t, db,
					"SELECT COUNT(*) FROM pg_indexes WHERE schemaname = current_schema"+
						" AND tablename = 'notice_translations' AND indexdef LIKE '%hash (body)'"))
			})
		})
	}
}
