package change_test

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

// Body is what rows of any key have. Its columns are reserved words.
type Body struct {
	Order     int
	Select    string
	UpdatedAt time.Time `timestampable:"on:update"`
}

func (b *Body) body() *Body { return b }

type textKeyed struct {
	Name string `gorm:"primaryKey;size:40"`
	Body
}

type uuidKeyed struct {
	Key uuid.UUID `gorm:"primaryKey;size:36"`
	Body
}

type binaryKeyed struct {
	Hash []byte `gorm:"primaryKey;size:8"`
	Body
}

type compositeKeyed struct {
	Group  string `gorm:"primaryKey;size:20"`
	Number int    `gorm:"primaryKey;autoIncrement:false"`
	Body
}

// checkKey writes rows of which every third really changes, in bulk and by upsert.
func checkKey[T any, P interface {
	*T
	body() *Body
}](t *testing.T, db *dbtest.DB, keyed func(i int) T) {
	require.NoError(t, db.AutoMigrate(new(T)))
	db.Clock.Set(t1)
	rows := make([]T, 300)
	for i := range rows {
		rows[i] = keyed(i + 1)
		P(&rows[i]).body().Order = min(i%3, 1)
	}
	dbtest.OK(t, db.Create(&rows))
	stamped := func(at time.Time) (count int64) {
		dbtest.OK(t, db.Model(new(T)).Where("updated_at = ?", at).Count(&count))
		return count
	}

	db.Clock.Set(t2)
	assert.EqualValues(t, 300, dbtest.OK(t, db.Model(new(T)).Where("1=1").Update("order", 1)))
	assert.EqualValues(t, 100, stamped(t2))

	db.Clock.Set(dbtest.T3)
	for i := range rows {
		P(&rows[i]).body().Order = 1 + i%2
	}
	dbtest.OK(t, db.Save(&rows))
	assert.EqualValues(t, 150, stamped(dbtest.T3))
	assert.Equal(t, []time.Time{t2, dbtest.T3, t1}, []time.Time{
		P(&rows[0]).body().UpdatedAt.UTC(), P(&rows[1]).body().UpdatedAt.UTC(), P(&rows[2]).body().UpdatedAt.UTC(),
	})

	db.Clock.Set(dbtest.T4)
	P(&rows[7]).body().Select = `it's 100% "?" @name`
	dbtest.OK(t, db.Save(&rows[7]))
	require.NoError(t, timestampable.Touch(db.DB, &rows[8]))
	assert.EqualValues(t, 2, stamped(dbtest.T4))
}

func TestAnyKey(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(timestampable.New())
		checkKey(t, db, func(i int) textKeyed { return textKeyed{Name: "it's ? " + strconv.Itoa(i)} })
		checkKey(t, db, func(int) uuidKeyed { return uuidKeyed{Key: uuid.New()} })
		checkKey(t, db, func(i int) binaryKeyed { return binaryKeyed{Hash: []byte{255, byte(i), byte(i >> 8)}} })
		checkKey(t, db, func(i int) compositeKeyed { return compositeKeyed{Group: strconv.Itoa(i % 7), Number: 1 + i/7} })
	})
}

func TestRowsBeyondTheBindLimitAreWrittenInChunks(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		const total = 24_000
		rows := make([]*Stock, total)
		for i := range rows {
			rows[i] = &Stock{Code: strconv.Itoa(i), Count: i % 2}
		}
		setupStock(t, db, rows...)
		assertKeys(t, db, []*Stock{rows[0], rows[total/2], rows[total-1]})
		statements := db.Statements(func() {
			assert.EqualValues(t, total, dbtest.OK(t, db.Model(&Stock{}).Where("count < 2").Update("count", 1)))
		})
		assert.LessOrEqual(t, len(statements), 6)
		var stamped int64
		dbtest.OK(t, db.Model(&Stock{}).Where("updated_at = ? AND count = 1", t2).Count(&stamped))
		assert.EqualValues(t, total/2, stamped)

		// Each row gets a value of its own.
		for i, row := range rows {
			row.Count, row.CreatedAt = 1, t1.Add(-time.Duration(i)*time.Second)
		}
		require.NoError(t, db.Transaction(func(tx *gorm.DB) error {
			if db.Server != dbtest.Postgres {
				return tx.Save(rows[:6000]).Error
			}
			var jit string
			dbtest.OK(t, tx.Exec("SET LOCAL jit = on"))
			assert.Contains(t, strings.Join(db.Statements(func() { dbtest.OK(t, tx.Save(rows[:6000])) }), ";"), "'jit', 'off'")
			dbtest.OK(t, tx.Raw("SHOW jit").Scan(&jit))
			assert.Equal(t, "on", jit)
			return nil
		}))
		var last Stock
		dbtest.OK(t, db.First(&last, rows[5999].ID))
		assert.Equal(t, t1.Add(-5999*time.Second), last.CreatedAt.UTC())
	})
}

func TestOtherTablesAndAliases(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(timestampable.New())
		require.NoError(t, db.Table("archive").AutoMigrate(&Stock{}))
		var schema string
		dbtest.OK(t, db.Raw(map[string]string{dbtest.SQLite: "SELECT 'main'", dbtest.Postgres: "SELECT current_schema()", dbtest.MySQL: "SELECT DATABASE()"}[db.Server]).Scan(&schema))
		rows := []*Stock{{Code: "a"}, {Code: "b", Count: 1}}
		dbtest.OK(t, db.Table("archive").Create(rows))

		for i, table := range []string{"archive", schema + ".archive", "archive AS a"} {
			now := t2.Add(time.Duration(i) * time.Second)
			db.Clock.Set(now)
			dbtest.OK(t, db.Exec("UPDATE archive SET count = 0 WHERE code = 'a'"))
			dbtest.OK(t, db.Table(table).Model(rows).Update("count", 1))
			assert.Equal(t, []time.Time{now, t1}, []time.Time{rows[0].UpdatedAt.UTC(), rows[1].UpdatedAt.UTC()}, table)
		}
		rows[1].Count = 2
		dbtest.OK(t, db.Table(schema+".archive").Save(rows))
		assert.Equal(t, db.Clock.Now(), rows[1].UpdatedAt.UTC())
	})
}

func TestTheCallersMapAndStatementAreLeftAlone(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupStock(t, db, &Stock{Code: "a"}, &Stock{Code: "b"})
		values := map[string]any{"count": 1}
		chain := db.Model(&Stock{}).Where("count < ?", 5)
		assert.EqualValues(t, 2, dbtest.OK(t, chain.Updates(values)))
		assert.Equal(t, map[string]any{"count": 1}, values)
		dbtest.OK(t, db.Create(&Stock{Code: "c"}))
		assert.EqualValues(t, 3, dbtest.OK(t, chain.Update("count", 2)))

		created := map[string]any{"code": "d"}
		dbtest.OK(t, db.Model(&Stock{}).Create(created))
		assert.Len(t, created, 2, "only the key is added, as GORM does")
		assert.EqualValues(t, 4, created["id"])
	})
}

func TestGlobalWritesAreStillGuarded(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupStock(t, db, &Stock{Code: "a"})
		assert.Empty(t, db.Statements(func() {
			require.ErrorIs(t, db.Model(&Stock{}).Update("count", 1).Error, gorm.ErrMissingWhereClause)
			require.ErrorIs(t, db.Delete(&Stock{}).Error, gorm.ErrMissingWhereClause)
			require.ErrorIs(t, db.Delete(&[]Stock{}).Error, gorm.ErrMissingWhereClause)
		}))
		dbtest.OK(t, db.Session(&gorm.Session{AllowGlobalUpdate: true}).Model(&Stock{}).Update("count", 1))
		assert.Equal(t, map[string]stock{"a": {1, t2}}, stocks(t, db))
	})
}

func TestSubqueriesLimitsAndReturning(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupStock(t, db, &Stock{Code: "a", Count: 1}, &Stock{Code: "b", Count: 2}, &Stock{Code: "c", Count: 3})
		require.NoError(t, db.Table("wanted").AutoMigrate(&struct{ N int }{}))
		dbtest.OK(t, db.Exec("INSERT INTO wanted (n) VALUES (2)"))
		dbtest.OK(t, db.Model(&Stock{}).Where("count <= (?)", db.Table("wanted").Select("n")).Update("count", db.Table("wanted").Select("n")))
		assert.Equal(t, map[string]stock{"a": {2, t2}, "b": {2, t1}, "c": {3, t1}}, stocks(t, db))

		if db.Server == dbtest.MySQL {
			dbtest.OK(t, db.Model(&Stock{}).Where("1=1").Order("code DESC").Limit(1).Update("count", 9))
		} else {
			var returned []Stock
			dbtest.OK(t, db.Model(&returned).Clauses(clause.Returning{}).Where("code = 'c'").Update("count", 9))
			require.Len(t, returned, 1)
			assert.Equal(t, stock{9, t2}, stock{returned[0].Count, returned[0].UpdatedAt.UTC()})
		}
		assert.Equal(t, map[string]stock{"a": {2, t2}, "b": {2, t1}, "c": {9, t2}}, stocks(t, db))

		result := gorm.WithResult()
		_, err := gorm.G[Stock](db.DB, result).Where("code = 'none'").Update(t.Context(), "count", 1)
		require.NoError(t, err)
		affected, err := result.Result.RowsAffected()
		require.NoError(t, err)
		assert.Zero(t, affected)
	})
}
