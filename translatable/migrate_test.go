package translatable_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func columnsOf(t *testing.T, db *dbtest.DB, table string) []string {
	t.Helper()
	rows, err := db.Table(table).Rows()
	require.NoError(t, err)
	defer rows.Close()
	columns, err := rows.Columns()
	require.NoError(t, err)
	require.NoError(t, rows.Err())
	return columns
}

func TestTheTableHasOwnerLocaleAndOneColumnPerField(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		row := create(t, db, Article{}, stored{"de": {"Title": "Größe"}})
		require.NoError(t, translatable.Migrate(db.DB, &Article{}))
		assert.Equal(t, []string{"article_id", "locale", "title", "body"}, columnsOf(t, db, "article_translations"))
		assert.Equal(t, values{"Title": "Größe"}, all(t, db, row)["de"])
		assert.True(t, db.Migrator().HasIndex("article_translations", "idx_article_translations_title"))
		assert.False(t, db.Migrator().HasIndex("article_translations", "idx_article_translations_body"))
		assert.False(t, db.Migrator().HasTable("owner_translations"))

		insert := func(id uint, locale string) error {
			return db.Exec("INSERT INTO article_translations (article_id, locale, title) VALUES (?, ?, 'Größe')", id, locale).Error
		}
		require.NoError(t, insert(row.ID, "de-CH"))
		require.Error(t, insert(row.ID, "de"), "the primary key")
		require.Error(t, insert(99, "de"), "the foreign key")
	})
}

type NoteV1 struct {
	ID    uint
	Title string `gorm:"size:5" translatable:"true"`
	Body  string
}

type NoteV2 struct {
	ID    uint
	Title string `gorm:"size:50" translatable:"true"`
	Body  string `gorm:"size:50;unique;check:body <> 'x'" translatable:"true"`
}

func (NoteV1) TableName() string { return "notes" }
func (NoteV2) TableName() string { return "notes" }

func TestMigrateFollowsTheModelAndKeepsTranslations(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &NoteV1{})
		create(t, db, NoteV1{Title: "size", Body: "a"}, stored{"de": {"Title": "Größe"}})
		create(t, db, NoteV1{Body: "b"}, stored{"de": {"Title": "Maß"}})

		// On SQLite the new constraints make GORM drop the table and copy it.
		require.NoError(t, db.AutoMigrate(&NoteV2{}))
		dbtest.OK(t, db.Delete(&NoteV1{ID: 2}))
		assert.Equal(t, []string{"Größe"}, pluck[string](t, db.Table("note_translations"), "title"))
		require.ErrorContains(t, in(db, "de").First(&NoteV2{}).Error, "call translatable.Migrate(db, &NoteV2{}) first")

		require.NoError(t, translatable.Migrate(db.DB, &NoteV2{}))
		require.NoError(t, translatable.Set(db.DB, &NoteV2{ID: 1}, "fr", values{"Title": "une grande taille", "Body": "corps"}))
		assert.Equal(t, &NoteV2{1, "Größe", "a"}, load[NoteV2](t, in(db, "de"), 1))
		assert.Equal(t, &NoteV2{1, "une grande taille", "corps"}, load[NoteV2](t, in(db, "fr"), 1))

		// A model that translates less loses the other's text nothing.
		require.NoError(t, translatable.Migrate(db.DB, &NoteV1{}))
		assert.Equal(t, &NoteV1{1, "une grande taille", "a"}, load[NoteV1](t, in(db, "fr"), 1))
		assert.Equal(t, "corps", load[NoteV2](t, in(db, "fr"), 1).Body)
	})
}

func TestMigrateFollowsAWiderKey(t *testing.T) {
	type Narrow struct {
		Code string `gorm:"primaryKey;size:2"`
		Text
	}
	type Wide struct {
		Code string `gorm:"primaryKey;size:20"`
		Text
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		codes := db.With(translatable.New("en")).Table("codes").Session(&gorm.Session{})
		require.NoError(t, codes.AutoMigrate(&Narrow{}))
		require.NoError(t, translatable.Migrate(codes, &Narrow{}))
		switch db.Server {
		case dbtest.Postgres:
			dbtest.OK(t, db.Exec("ALTER TABLE codes ALTER COLUMN code TYPE varchar(20)"))
		case dbtest.MySQL: // It alters no column that a foreign key refers to.
			dbtest.OK(t, db.Exec("ALTER TABLE code_translations DROP FOREIGN KEY fk_code_translations_owner"))
			dbtest.OK(t, db.Exec("ALTER TABLE codes MODIFY COLUMN code varchar(20) NOT NULL"))
		}
		require.NoError(t, translatable.Migrate(codes, &Wide{}))
		dbtest.OK(t, codes.Clauses(translatable.In("de")).Create(&Wide{Code: "a longer code"}))
		assert.Equal(t, []string{"a longer code"}, pluck[string](t, db.Table("code_translations"), "code_code"))
	})
}

func TestMigrateCutsNoTranslationToANarrowerColumn(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &NoteV2{})
		create(t, db, NoteV2{Title: "size"}, stored{"fr": {"Title": "une grande taille"}})
		require.NoError(t, db.Migrator().AlterColumn(&NoteV1{}, "Title"))
		err := translatable.Migrate(db.DB, &NoteV1{})
		assert.Equal(t, db.Server != dbtest.SQLite, err != nil, err)
		assert.Equal(t, []string{"une grande taille"}, pluck[string](t, db.Table("note_translations"), "title"))
	})
}

func TestASQLiteRebuildWithoutThePluginFailsAndLosesNothing(t *testing.T) {
	t.Parallel()
	db := dbtest.New(t, dbtest.SQLite)
	setup(db, &NoteV1{})
	create(t, db, NoteV1{}, stored{"de": {"Title": "Größe"}})
	require.ErrorContains(t, db.Reopen(&gorm.Config{}).AutoMigrate(&NoteV2{}), "FOREIGN KEY")
	require.ErrorContains(t, db.Transaction(func(tx *gorm.DB) error { return tx.Exec("DROP TABLE `notes`").Error }), "FOREIGN KEY")
	assert.Equal(t, "Größe", load[NoteV1](t, in(db, "de"), 1).Title)
}

func TestSQLiteCleansUpWithoutForeignKeys(t *testing.T) {
	t.Parallel()
	db := dbtest.New(t, dbtest.SQLite)
	db.DSN = strings.Replace(db.DSN, "_foreign_keys=1", "_foreign_keys=0", 1)
	db = db.Reopen(&gorm.Config{})
	lt := words(t, db)
	var enforced bool
	dbtest.OK(t, db.Raw("PRAGMA foreign_keys").Scan(&enforced))
	require.False(t, enforced)

	assert.EqualValues(t, 2, dbtest.OK(t, db.Where("shelf = 1").Delete(&Word{})))
	dbtest.OK(t, lt.Where("id = 3").Update("id", 30))
	assert.Equal(t, []uint{30}, pluck[uint](t, db.Table("word_translations"), "word_id"))
	dbtest.OK(t, db.Exec("DELETE FROM words"))
	assert.Zero(t, count(t, db.Table("word_translations")))
}

func TestMigrateTiesTranslationsToATableThatWasMadeAgain(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		require.NoError(t, db.Migrator().DropTable(&Word{}))
		db.Setup([]any{&Word{}}, translatable.Migrate)
		dbtest.OK(t, db.Delete(create(t, db, Word{}, stored{"de": {"Title": "Wort"}})))
		assert.Zero(t, count(t, db.Table("word_translations")))
	})
}

func TestAHardDeleteThatFailsKeepsTranslations(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		de := shop(t, db)
		require.Error(t, de.Delete(&Category{ID: 1}).Error)
		require.Error(t, de.Where("name LIKE '%'").Delete(&Category{}).Error)
		assert.Equal(t, []string{"Obst", "Gemüse"}, pluck[string](t, de.Model(&Category{}).Order("id"), "name"))
	})
}

func TestAMissingTableNamesMigrate(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		require.ErrorIs(t, translatable.Migrate(db.DB, &Word{}), translatable.ErrNotRegistered)
		db.With(translatable.New("en"))
		require.ErrorContains(t, translatable.Migrate(db.DB, &Word{}), "call db.AutoMigrate(&Word{}) first")
		require.NoError(t, db.AutoMigrate(&Word{}))
		row := create(t, db, Word{Title: "size"}, nil)
		de := in(db, "de")
		_, allErr := translatable.All(db.DB, row)
		_, importErr := translatable.ImportGedmo(db.DB, row, "Word")
		for i, err := range []error{
			allErr, importErr,
			de.Find(&[]Word{}).Error,
			de.Create(&Word{}).Error,
			de.Model(&Word{ID: 1}).Update("title", "Größe").Error,
			de.Where("title = 'size'").Delete(&Word{}).Error,
			translatable.Set(db.DB, row, "de", values{"Title": "Größe"}),
		} {
			require.ErrorContains(t, err, "call translatable.Migrate(db, &Word{}) first", i)
		}
		assert.Equal(t, []string{"size"}, pluck[string](t, db.Model(&Word{}), "title"))

		dbtest.OK(t, db.Exec("CREATE TABLE word_translations (text varchar(10))"))
		require.ErrorIs(t, translatable.Migrate(db.DB, &Word{}), translatable.ErrUnsupported)
		assert.Equal(t, []string{"text"}, columnsOf(t, db, "word_translations"))
	})
}

func TestADeclaredCollationAppliesToTranslations(t *testing.T) {
	type Brand struct {
		ID   uint
		Name string `gorm:"type:text COLLATE NOCASE;index" translatable:"true"`
	}
	t.Parallel()
	db := dbtest.New(t, dbtest.SQLite)
	setup(db, &Brand{})
	create(t, db, Brand{Name: "b"}, stored{"de": {"Name": "Zebra"}})
	create(t, db, Brand{Name: "apple"}, nil)
	assert.Equal(t, []string{"apple", "Zebra"}, pluck[string](t, in(db, "de").Model(&Brand{}).Order("name"), "name"))
	assert.Equal(t, 1, count(t, in(db, "de").Model(&Brand{}).Where(&Brand{Name: "ZEBRA"})))
}

func TestBadTagsNameModelFieldAndFix(t *testing.T) {
	type (
		UnknownKey struct {
			ID uint
			F  string `translatable:"fallbak:false"`
		}
		BadValue struct {
			ID uint
			F  string `translatable:"fallback:no"`
		}
		Empty struct {
			ID uint
			F  string `translatable:""`
		}
		Key struct {
			F string `gorm:"primaryKey" translatable:"true"`
		}
		Keyless struct {
			F string `translatable:"true"`
		}
		Ignored struct {
			ID uint
			F  string `gorm:"-" translatable:"true"`
		}
		Relation struct {
			ID  uint
			FID uint
			F   Word `gorm:"foreignKey:FID" translatable:"true"`
		}
		Position struct {
			ID uint
			F  int `sortable:"position" translatable:"true"`
		}
		Group struct {
			ID uint
			F  int `translatable:"true"`
			P  int `sortable:"position;group:F;base:1;unique"`
		}
		Marker struct {
			ID uint
			F  *time.Time `softdelete:"at;timeaware" translatable:"true"`
		}
		DeletedAt struct {
			ID uint
			F  gorm.DeletedAt `translatable:"true"`
		}
		Clash struct {
			ID uint
			F  string `gorm:"column:locale" translatable:"true"`
		}
		StoredLocale struct {
			ID uint
			F  string `translatable:"locale"`
		}
		NumberLocale struct {
			ID uint
			F  int `gorm:"-" translatable:"locale"`
		}
		TwoLocales struct {
			Post
			F string `gorm:"-" translatable:"locale"`
		}
		OnlyLocale struct {
			ID uint
			F  string `gorm:"-" translatable:"locale"`
		}
	)
	db := dbtest.Example(translatable.New("en"))
	for want, model := range map[string]any{
		`UnknownKey.F: unknown key "fallbak" (did you mean fallback?)`:  &UnknownKey{},
		"BadValue.F: fallback:no is not known":                          &BadValue{},
		"Empty.F: the tag does not say what to do":                      &Empty{},
		"Key.F: the key cannot be translated":                           &Key{},
		"Keyless.F: translations need a key":                            &Keyless{},
		"Ignored.F: the field is not a column":                          &Ignored{},
		"Relation.F: a relation is not a column":                        &Relation{},
		"Position.F: a sortable position or group":                      &Position{},
		"Group.F: a sortable position or group":                         &Group{},
		"Marker.F: a row is deleted in every locale":                    &Marker{},
		"DeletedAt.F: a row is deleted in every locale":                 &DeletedAt{},
		"Clash.F: the translation table needs the name locale":          &Clash{},
		`StoredLocale.F: the locale field is not stored (add gorm:"-")`: &StoredLocale{},
		"NumberLocale.F: int cannot hold a locale":                      &NumberLocale{},
		"TwoLocales.F: Locale holds the locale already":                 &TwoLocales{},
		"OnlyLocale.F: the model has no translated field":               &OnlyLocale{},
	} {
		for _, err := range []error{translatable.Migrate(db, model), db.Create(model).Error, db.Find(model).Error} {
			require.ErrorIs(t, err, translatable.ErrInvalidTag, want)
			require.ErrorContains(t, err, "translatable: "+want)
		}
	}
}
