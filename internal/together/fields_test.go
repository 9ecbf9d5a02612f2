package together_test

import (
	"database/sql"
	"database/sql/driver"
	"fmt"
	"log"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgtype"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// Generated has the field types that a generator of models gives nullable columns.
type Generated[Text, Int, Time, Bool any] struct {
	ID        uint
	Title     Text `gorm:"size:40" translatable:"true"`
	Slug      Text `gorm:"size:40" sluggable:"from:Title;history"`
	List      Int
	Position  Int  `sortable:"position;group:List"`
	Made      Int  `timestampable:"on:create"`
	Changed   Time `timestampable:"on:change;field:Title"`
	DeletedAt Time `softdelete:"at"`
	Gone      Bool `softdelete:"flag"`
	Remover   Text `gorm:"size:40" softdelete:"by"`
}

func (Generated[Text, Int, Time, Bool]) TableName() string { return "generated" }

func valueOf(t *testing.T, field any) any {
	t.Helper()
	value, err := driver.DefaultParameterConverter.ConvertValue(field)
	require.NoError(t, err)
	if at, ok := value.(time.Time); ok {
		return at.UTC()
	}
	return value
}

func holding[T any](t *testing.T, value any) (field T) {
	t.Helper()
	require.NoError(t, any(&field).(sql.Scanner).Scan(value))
	return field
}

func checkFieldTypes[Text, Int, Time, Bool any](t *testing.T) {
	type row = Generated[Text, Int, Time, Bool]
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if _, forPostgres := any(row{}.Gone).(pgtype.Bool); forPostgres && db.Server != dbtest.Postgres {
			t.Skip("pgtype.Bool reads no number")
		}
		db.With(allFive()...).Setup([]any{&row{}}, migrations...)
		rows := []*row{{Title: holding[Text](t, "Size")}, {Title: holding[Text](t, "Size")}, {Position: holding[Int](t, int64(0))}}
		for _, r := range rows {
			dbtest.OK(t, db.Create(r))
		}
		values := func(r *row) []any {
			return []any{valueOf(t, r.Slug), valueOf(t, r.Position), valueOf(t, r.Changed), valueOf(t, r.DeletedAt), valueOf(t, r.Remover)}
		}
		assert.Equal(t, []any{"size-1", int64(1), nil, nil, nil}, values(rows[1]))
		assert.Equal(t, []any{nil, int64(0), nil, nil, nil}, values(rows[2]), "invalid is nil, and a valid 0 is the top")
		assert.Equal(t, dbtest.T1.Unix(), valueOf(t, rows[0].Made))

		db.Clock.Set(dbtest.T2)
		require.NoError(t, sortable.MoveToTop(db.DB, rows[1]))
		rows[1].Title = holding[Text](t, "Colour")
		dbtest.OK(t, db.Save(rows[1]))
		require.NoError(t, translatable.Set(db.DB, rows[1], "de", translatable.Values{"Title": "Farbe"}))
		dbtest.OK(t, db.WithContext(softdelete.WithActor(t.Context(), "ann")).Delete(rows[1]))
		assert.Equal(t, []any{"colour", int64(0), dbtest.T2, dbtest.T2, "ann"}, values(rows[1]))
		assert.Equal(t, true, valueOf(t, rows[1].Gone))
		dbtest.OK(t, softdelete.Restore(db.DB, rows[1]))

		var found row
		match, err := sluggable.Find(inGerman(db.DB), &found, "size-1")
		require.NoError(t, err)
		assert.Equal(t, sluggable.Match{Slug: "colour", Moved: true}, match)
		assert.Equal(t, "Farbe", valueOf(t, found.Title))
		assert.Equal(t, []any{"colour", int64(0), dbtest.T2, nil, nil}, values(&found))
	})
}

func TestAFieldMayBeAnyScannerAndValuerOfItsKind(t *testing.T) {
	t.Parallel()
	t.Run("sql", checkFieldTypes[sql.NullString, sql.NullInt32, sql.NullTime, sql.NullBool])
	t.Run("generic", checkFieldTypes[sql.Null[string], sql.Null[int64], sql.Null[time.Time], sql.Null[bool]])
	t.Run("pgtype", checkFieldTypes[pgtype.Text, pgtype.Int4, pgtype.Timestamptz, pgtype.Bool])
}

func TestTheLogNamesTheLineThatCalledAHelper(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		posts := []*Post{{Title: "A"}, {Title: "B"}}
		dbtest.OK(t, db.With(allFive()...).Setup([]any{&Post{}}, migrations...).Create(posts))
		var text strings.Builder
		logged := db.Session(&gorm.Session{Logger: logger.New(log.New(&text, "", 0), logger.Config{LogLevel: logger.Info, ParameterizedQueries: true})})
		_, file, line, _ := runtime.Caller(0)
		require.NoError(t, translatable.Set(logged, posts[1], "de", translatable.Values{"Title": "Secret"}))
		assert.Greater(t, strings.Count(text.String(), "[rows:"), 3)
		assert.Equal(t, strings.Count(text.String(), "[rows:"), strings.Count(text.String(), fmt.Sprintf("/* %s:%d */", file, line+1)), text.String())
		assert.NotContains(t, text.String(), "Secret")
	})
}

func TestSavepointsHaveStableNames(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		post := Post{Title: "A"}
		dbtest.OK(t, db.With(allFive()...).Setup([]any{&Post{}}, migrations...).Create(&post))
		statements := db.Statements(func() {
			for _, title := range []string{"B", "C"} {
				require.NoError(t, db.Transaction(func(tx *gorm.DB) error { return tx.Model(&post).Update("title", title).Error }))
			}
		})
		savepoints := slices.DeleteFunc(statements, func(s string) bool { return !strings.HasPrefix(s, "SAVEPOINT") })
		assert.Equal(t, []string{"SAVEPOINT behaviors_1", "SAVEPOINT behaviors_1"}, savepoints)
	})
}
