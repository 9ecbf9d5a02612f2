package translatable_test

import (
	"strconv"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// Text is what rows of any key have. Its columns are reserved words.
type Text struct {
	Select string `gorm:"size:50;index" translatable:"true"`
	Order  int
}

func (t *Text) text() *Text { return t }

type NameKeyed struct {
	Name string `gorm:"primaryKey;size:40"`
	Text
}

type UUIDKeyed struct {
	Key uuid.UUID `gorm:"primaryKey;size:36"`
	Text
}

type BinaryKeyed struct {
	Hash []byte `gorm:"primaryKey;size:8"`
	Text
}

type PairKeyed struct {
	Number int    `gorm:"primaryKey;autoIncrement:false"`
	Group  string `gorm:"primaryKey;size:20"`
	Text
}

// checkTable takes three rows through every kind of statement. db has the table's name, if need be.
func checkTable[T any, P interface {
	*T
	text() *Text
}](t *testing.T, db *gorm.DB, translations string, keyed func(i int) T) {
	db = db.Session(&gorm.Session{})
	require.NoError(t, translatable.Migrate(db, new(T)))
	de := db.Clauses(translatable.In("de")).Session(&gorm.Session{})
	shown := func(db *gorm.DB) []string {
		return pluck[string](t, db.Model(new(T)).Order(clause.OrderByColumn{Column: clause.Column{Name: "order"}}), "select")
	}
	rows := make([]T, 3)
	for i := range rows {
		rows[i] = keyed(i)
		*P(&rows[i]).text() = Text{"en" + strconv.Itoa(i), i}
	}
	dbtest.OK(t, db.Create(rows[:2]))
	dbtest.OK(t, de.Create(&rows[2]))

	require.NoError(t, translatable.Set(db, &rows[0], "de", values{"select": `it's 100% "?" @x`}))
	assert.Equal(t, []string{`it's 100% "?" @x`, "en1", "en2"}, shown(de))
	P(&rows[0]).text().Select, P(&rows[1]).text().Select = "de0", "de1"
	dbtest.OK(t, de.Save(&rows))
	dbtest.OK(t, de.Model(new(T)).Where(map[string]any{"select": "en2"}).Update("select", "de2"))
	assert.Equal(t, []string{"de0", "de1", "de2"}, shown(de))
	assert.Equal(t, []string{"en0", "en1", "en2"}, shown(db))
	assert.Equal(t, []string{"de1"}, shown(de.Where(map[string]any{"select": []string{"de1", "en0"}})))

	require.NoError(t, translatable.Reload(db, &rows[2], "de"))
	assert.Equal(t, Text{"de2", 2}, *P(&rows[2]).text())
	got, err := translatable.All(db, &rows[0])
	require.NoError(t, err)
	assert.Equal(t, stored{"en": {"Select": "en0"}, "de": {"Select": "de0"}}, got)

	require.NoError(t, translatable.Remove(db, &rows[0], "de"))
	assert.Equal(t, []string{"en0"}, shown(de.Clauses(translatable.Untranslated())))
	dbtest.OK(t, de.Where(map[string]any{"select": "de1"}).Delete(new(T)))
	assert.Equal(t, []string{"de2"}, pluck[string](t, db.Session(&gorm.Session{NewDB: true}).Table(translations), "select"))
}

func TestAnyKey(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(translatable.New("en")).Setup([]any{&NameKeyed{}, &UUIDKeyed{}, &BinaryKeyed{}, &PairKeyed{}})
		checkTable(t, db.DB, "name_keyed_translations", func(i int) NameKeyed { return NameKeyed{Name: "it's ? " + strconv.Itoa(i)} })
		checkTable(t, db.DB, "uuid_keyed_translations", func(int) UUIDKeyed { return UUIDKeyed{Key: uuid.New()} })
		checkTable(t, db.DB, "binary_keyed_translations", func(i int) BinaryKeyed { return BinaryKeyed{Hash: []byte{255, byte(i)}} })
		checkTable(t, db.DB, "pair_keyed_translations", func(i int) PairKeyed { return PairKeyed{Number: i, Group: "g"} })
		assert.Equal(t, []string{"pair_keyed_number", "pair_keyed_group", "locale", "select"}, columnsOf(t, db, "pair_keyed_translations"))
	})
}

type Entry struct {
	ID uint
	Text
}

func TestOtherTablesSchemasAndPrefixes(t *testing.T) {
	entry := func(int) Entry { return Entry{} }
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(translatable.New("en"))
		var namespace string
		dbtest.OK(t, db.Raw(map[string]string{dbtest.SQLite: "SELECT 'main'", dbtest.Postgres: "SELECT current_schema()", dbtest.MySQL: "SELECT DATABASE()"}[db.Server]).Scan(&namespace))
		for _, table := range []string{"old_entries", "drafts"} {
			require.NoError(t, db.Table(table).AutoMigrate(&Entry{}))
		}
		checkTable(t, db.Table("old_entries"), "old_entry_translations", entry)
		checkTable(t, db.Table(namespace+".drafts"), "draft_translations", entry)

		for prefix, table := range map[string]string{"app_": "app_entry_translations", namespace + ".q_": "q_entry_translations"} {
			require.NoError(t, db.Table(table[:len(table)-len("y_translations")]+"ies").AutoMigrate(&Entry{}))
			prefixed := db.Reopen(&gorm.Config{NamingStrategy: schema.NamingStrategy{TablePrefix: prefix}}).With(translatable.New("en"))
			checkTable(t, prefixed.DB, table, entry)
			assert.Equal(t, []string{"entry_id", "locale", "select"}, columnsOf(t, db, table))
		}
	})
}

func TestEmbeddedFieldsThatShareANameGoByTheirColumns(t *testing.T) {
	type Teaser struct {
		Title string `translatable:"true"`
	}
	type Story struct {
		ID     uint
		Locale string  // An untranslated column may have any name.
		Web    Teaser  `gorm:"embedded;embeddedPrefix:web_"`
		Print  *Teaser `gorm:"embedded;embeddedPrefix:print_"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Story{})
		german := values{"web_title": "Netz", "print_title": "Druck"}
		row := create(t, db, Story{Locale: "x", Web: Teaser{"web"}, Print: &Teaser{"print"}}, stored{"de": german})
		assert.Equal(t, german, all(t, db, row)["de"])
		assert.Equal(t, &Story{1, "x", Teaser{"Netz"}, &Teaser{"Druck"}}, load[Story](t, in(db, "de").Where("locale = 'x'"), 1))
	})
}
