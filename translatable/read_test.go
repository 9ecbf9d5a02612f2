package translatable_test

import (
	"context"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type Word struct {
	ID    uint
	Title string `gorm:"size:100;index" translatable:"true"`
	Views int    `translatable:"true"`
	Shelf int
}

// words stores Food, Alfabet, Cabbages and Dog under the keys 1 to 4.
func words(t *testing.T, db *dbtest.DB) (lt *gorm.DB) {
	t.Helper()
	setup(db, &Word{})
	create(t, db, Word{Title: "Food", Views: 99, Shelf: 1}, stored{"lt": {"Title": "Maistas", "Views": 999}})
	create(t, db, Word{Title: "Alfabet", Views: 1, Shelf: 1}, stored{"lt": {"Title": "Alfabetas", "Views": 111}})
	create(t, db, Word{Title: "Cabbages", Views: 2222, Shelf: 2}, stored{"lt": {"Title": "Kopustai", "Views": 22222}})
	create(t, db, Word{Title: "Dog", Views: 5, Shelf: 2}, nil)
	return in(db, "lt").Model(&Word{}).Session(&gorm.Session{})
}

func titles(rows []Word) []string {
	found := make([]string, len(rows))
	for i, row := range rows {
		found[i] = row.Title
	}
	return found
}

func TestQueriesSeeWhatIsShown(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		lt := words(t, db)
		for name, c := range map[string]struct {
			query *gorm.DB
			want  []string
		}{
			"order by text":   {lt.Order("title"), []string{"Alfabetas", "Dog", "Kopustai", "Maistas"}},
			"order by number": {lt.Order("views DESC"), []string{"Kopustai", "Maistas", "Alfabetas", "Dog"}},
			"page":            {lt.Order("title").Offset(1).Limit(2), []string{"Dog", "Kopustai"}},
			"page by key":     {lt.Where("id > ?", 2).Order("id").Limit(2), []string{"Kopustai", "Dog"}},
			"like":            {lt.Where("title LIKE ?", "Mai%"), []string{"Maistas"}},
			"hidden default":  {lt.Where("title LIKE ?", "Foo%"), []string{}},
			"qualified":       {lt.Where("words.views > ?", 500).Order("words.title"), []string{"Kopustai", "Maistas"}},
			"number as text":  {lt.Where("views = ?", "111"), []string{"Alfabetas"}},
			"named argument":  {lt.Where("title = @t", map[string]any{"t": "Dog"}), []string{"Dog"}},
			"or":              {lt.Where("title = ?", "Dog").Or("title = ?", "Maistas").Order("id"), []string{"Maistas", "Dog"}},
			"not":             {lt.Not(map[string]any{"title": "Maistas"}).Order("id"), []string{"Alfabetas", "Kopustai", "Dog"}},
			"alias":           {lt.Table("words AS w").Where("w.title LIKE 'K%'"), []string{"Kopustai"}},
			"bare alias":      {lt.Table("words w").Where(map[string]any{"title": "Maistas"}), []string{"Maistas"}},
			"subquery":        {lt.Where("views > (?)", lt.Select("views").Where("title = ?", "Maistas")), []string{"Kopustai"}},
			"from a subquery": {lt.Table("(?) AS u", lt.Where("shelf = ?", 2)).Order("title"), []string{"Dog", "Kopustai"}},
			"raw join":        {lt.Joins("JOIN words other ON other.id = words.id + 1").Where("other.id = ?", 2), []string{"Maistas"}},
			"select":          {lt.Select("id", "title").Where("id = 1"), []string{"Maistas"}},
			"omit":            {lt.Omit("views").Where("id = 1"), []string{"Maistas"}},
			"prepared":        {lt.Session(&gorm.Session{PrepareStmt: true, QueryFields: true}).Where("id = 1"), []string{"Maistas"}},
		} {
			var rows []Word
			require.NoError(t, c.query.Find(&rows).Error, name)
			assert.Equal(t, c.want, titles(rows), name)
		}
		assert.Equal(t, 1, count(t, lt.Where("title LIKE 'Mai%'")))
		assert.Equal(t, 0, count(t, in(db, "en").Model(&Word{}).Where("title LIKE 'Mai%'")))
	})
}

func TestEveryFinisherTranslates(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		lt := words(t, db)
		sorted := []string{"Alfabetas", "Dog", "Kopustai", "Maistas"}
		assert.Equal(t, sorted, pluck[string](t, lt.Order("title"), "title"))
		assert.Equal(t, &Word{1, "Maistas", 999, 1}, load[Word](t, in(db, "lt"), 1))

		var last Word
		dbtest.OK(t, lt.Where("views > 100").Last(&last))
		assert.Equal(t, "Kopustai", last.Title)

		var scanned []struct{ Title string }
		dbtest.OK(t, lt.Order("title").Limit(1).Scan(&scanned))
		assert.Equal(t, []struct{ Title string }{{"Alfabetas"}}, scanned)

		asMap := map[string]any{}
		dbtest.OK(t, lt.Where("id = 1").Take(&asMap))
		assert.Equal(t, map[string]any{"id": uint(1), "title": "Maistas", "views": 999, "shelf": 1}, asMap)

		var sum int
		require.NoError(t, lt.Select("SUM(views)").Row().Scan(&sum))
		assert.Equal(t, 999+111+22222+5, sum)

		rows, err := lt.Order("title").Rows()
		require.NoError(t, err)
		var streamed, batch, batched []Word
		for rows.Next() {
			var row Word
			require.NoError(t, db.ScanRows(rows, &row))
			streamed = append(streamed, row)
		}
		require.NoError(t, rows.Err())
		assert.Equal(t, sorted, titles(streamed))

		dbtest.OK(t, lt.FindInBatches(&batch, 3, func(*gorm.DB, int) error {
			batched = append(batched, batch...)
			return nil
		}))
		assert.Equal(t, []string{"Maistas", "Alfabetas", "Kopustai", "Dog"}, titles(batched))

		generic, err := gorm.G[Word](db.DB).Order("title").Find(translatable.WithLocale(t.Context(), "lt"))
		require.NoError(t, err)
		assert.Equal(t, sorted, titles(generic))
		n, err := gorm.G[Word](db.DB, translatable.In("lt")).Where("title = ?", "Maistas").Count(t.Context(), "*")
		require.NoError(t, err)
		assert.EqualValues(t, 1, n)

		var existing Word
		dbtest.OK(t, in(db, "lt").Where(Word{Title: "Kopustai"}).FirstOrCreate(&existing))
		assert.EqualValues(t, 3, existing.ID)
	})
}

func TestGroupAndDistinctSeeTranslations(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		lt := words(t, db)
		create(t, db, Word{Title: "Meal", Views: 1}, stored{"lt": {"Title": "Maistas"}})
		assert.Equal(t, []string{"Alfabetas", "Dog", "Kopustai", "Maistas"}, pluck[string](t, lt.Distinct().Order("title"), "title"))
		assert.Equal(t, 4, count(t, lt.Distinct("title")))

		type total struct {
			Title string
			Views int
		}
		var totals []total
		dbtest.OK(t, lt.Select("title, SUM(views) AS views").Group("title").Having("COUNT(*) > 1").Scan(&totals))
		assert.Equal(t, []total{{"Maistas", 1000}}, totals)

		for _, key := range []string{"words.id", "words.shelf, words.id"} {
			var rows []Word
			dbtest.OK(t, lt.Select("words.*").Joins("JOIN words mate ON mate.shelf = words.shelf").Group(key).Having("COUNT(*) = 2").Order("words.title").Find(&rows))
			assert.Equal(t, []string{"Alfabetas", "Dog", "Kopustai", "Maistas"}, titles(rows), key)
		}
		assert.Equal(t, 5, count(t, lt.Group("id")))
	})
}

func TestAStatementCanRunTwiceAndLeaksNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		words(t, db)
		query := db.Model(&Word{}).Clauses(translatable.In("lt"), translatable.Translated()).Where(map[string]any{"title": []string{"Maistas", "Dog"}})
		var rows []Word
		assert.Equal(t, 1, count(t, query))
		dbtest.OK(t, query.Find(&rows))
		assert.Equal(t, []string{"Maistas"}, titles(rows))
		assert.Equal(t, "Food", load[Word](t, db.DB, 1).Title)
	})
}

func TestTheDefaultLocaleLeavesTheSQLAlone(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		words(t, db)
		plain := db.Reopen(&gorm.Config{})
		work := func(db *gorm.DB) func() {
			return func() {
				dbtest.OK(t, db.Where(&Word{Title: "Dog"}).Order("title").Find(&[]Word{}))
				dbtest.OK(t, db.Model(&Word{}).Where("title = ?", "Dog").Update("title", "Dog"))
				dbtest.OK(t, db.Delete(&Word{}, 99))
			}
		}
		want := plain.Statements(work(plain.DB))
		require.Len(t, want, 3)
		for _, session := range []*gorm.DB{db.DB, in(db, ""), in(db, "EN"), in(db, "lt").Clauses(translatable.In("")).Session(&gorm.Session{})} {
			assert.Equal(t, want, db.Statements(work(session)))
		}
	})
}

func TestAListInThreeLanguagesIsOneStatement(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		rows := make([]Word, 100)
		dbtest.OK(t, db.Create(&rows))
		for _, locale := range []string{"de", "de-AT", "fr"} {
			for i := range rows {
				rows[i].Title = locale + strconv.Itoa(i)
			}
			dbtest.OK(t, in(db, locale).Save(&rows))
		}
		var found []Word
		assert.Len(t, db.Statements(func() { dbtest.OK(t, in(db, "de-AT").Order("id").Find(&found)) }), 1)
		require.Len(t, found, 100)
		assert.Equal(t, "de-AT99", found[99].Title)

		// A process that has not run Migrate looks at the tables once.
		cold := db.Reopen(&gorm.Config{}).With(translatable.New("en"))
		find := func() { dbtest.OK(t, in(cold, "fr").Find(&found)) }
		assert.Len(t, cold.Statements(find), 3)
		assert.Len(t, cold.Statements(find), 1)
	})
}

func TestTranslatedAndUntranslatedSplitTheRows(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		lt := words(t, db)
		ids := func(db *gorm.DB, only clause.Expression) []uint {
			return pluck[uint](t, db.Model(&Word{}).Clauses(only).Order("id"), "id")
		}
		assert.Equal(t, []uint{1, 2, 3}, ids(lt, translatable.Translated()))
		assert.Equal(t, []uint{4}, ids(lt, translatable.Untranslated()))
		assert.Equal(t, []uint{4}, ids(lt.Where("id = 1").Or("id = 4"), translatable.Untranslated()))
		assert.Empty(t, ids(in(db, "lt-LT"), translatable.Translated()), "a parent's translation is a fallback")
		assert.Equal(t, []uint{1, 2, 3, 4}, ids(db.DB, translatable.Translated()))
		assert.Empty(t, ids(db.DB, translatable.Untranslated()))

		require.NoError(t, translatable.Set(db.DB, &Word{ID: 2}, "lt", values{"Title": nil, "Views": nil}))
		assert.Equal(t, []uint{2, 4}, ids(lt, translatable.Untranslated()))

		assert.EqualValues(t, 2, dbtest.OK(t, lt.Clauses(translatable.Translated()).Where("1=1").Update("shelf", 9)))
		assert.Equal(t, []int{9, 1, 9, 2}, pluck[int](t, lt.Order("id"), "shelf"))
		require.ErrorIs(t, lt.Clauses(translatable.Untranslated()).Delete(&Word{}).Error, gorm.ErrMissingWhereClause)
		assert.Zero(t, dbtest.OK(t, db.Clauses(translatable.Untranslated()).Where("1=1").Delete(&Word{})))
		assert.EqualValues(t, 2, dbtest.OK(t, lt.Clauses(translatable.Untranslated()).Where("1=1").Delete(&Word{})))
		assert.Equal(t, []uint{1, 3}, pluck[uint](t, lt.Order("id"), "id"))
	})
}

func TestColumnsThatTheModelLacksOrComputes(t *testing.T) {
	type Tally struct {
		ID    uint
		Title string `translatable:"true"`
		// Rank is a column that the database fills, and Mates is none.
		Rank  int `gorm:"column:standing;->;-:migration"`
		Mates int `gorm:"->;-:migration"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		require.NoError(t, db.AutoMigrate(&Tally{}))
		dbtest.OK(t, db.Exec("ALTER TABLE tallies ADD COLUMN standing integer DEFAULT 7"))
		dbtest.OK(t, db.Exec("ALTER TABLE tallies ADD COLUMN legacy integer DEFAULT 3"))
		require.NoError(t, translatable.Migrate(db.With(translatable.New("en")).DB, &Tally{}))
		row := create(t, db, Tally{Title: "one"}, stored{"de": {"Title": "eins"}})
		de := in(db, "de")

		var found Tally
		dbtest.OK(t, de.Select("*, legacy + 1 AS mates").Where("legacy = ?", 3).Take(&found))
		assert.Equal(t, Tally{1, "eins", 7, 4}, found)
		assert.EqualValues(t, 1, dbtest.OK(t, de.Model(&Tally{}).Where("legacy = 3 AND title = 'eins'").Update("title", "zwei")))

		dbtest.OK(t, db.Exec("ALTER TABLE tallies DROP COLUMN legacy"))
		assert.Equal(t, &Tally{1, "zwei", 7, 0}, load[Tally](t, de, row.ID))
	})
}

func TestADryRunTouchesNoDatabase(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(translatable.New("en")) // No table exists, so any statement would fail.
		dry := db.Session(&gorm.Session{DryRun: true, Context: translatable.WithLocale(context.Background(), "de-AT")})

		find := dry.Clauses(clause.Locking{Strength: "UPDATE"}).Where("title LIKE ?", "a%").Find(&[]Word{})
		require.NoError(t, find.Error)
		assert.Contains(t, find.Statement.SQL.String(), "word_translations")
		assert.NotContains(t, find.Statement.SQL.String(), "de-AT", "the locale is bound")
		assert.Contains(t, find.Statement.Vars, "de-AT")

		update := dry.Model(&Word{ID: 1}).Where("title = ?", "a").Updates(map[string]any{"title": "neu", "shelf": 2})
		require.NoError(t, update.Error)
		assert.Contains(t, update.Statement.SQL.String(), "shelf")
		assert.NotContains(t, update.Statement.Vars, "neu")

		dbtest.OK(t, dry.Create(&Word{Title: "neu"}))
		dbtest.OK(t, dry.Save([]Word{{ID: 1}}))
		dbtest.OK(t, dry.Where("title = ?", "a").Delete(&Word{}))
		require.NoError(t, translatable.Migrate(dry, &Word{}))
		require.ErrorIs(t, translatable.Set(dry, &Word{ID: 1}, "de", values{"Title": "x"}), gorm.ErrDryRunModeUnsupported)
		require.ErrorIs(t, translatable.Reload(dry, &Word{ID: 1}, "de"), gorm.ErrDryRunModeUnsupported)
		assert.False(t, db.Migrator().HasTable("word_translations"))
	})
}
