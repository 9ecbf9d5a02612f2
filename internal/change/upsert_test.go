package change_test

import (
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/driver/mysql"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/logger"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

var t1, t2 = dbtest.T1, dbtest.T2

// Stock's update stamp shows which rows the write view took to have changed.
type Stock struct {
	ID    uint
	Code  string `gorm:"size:20;uniqueIndex"`
	Count int
	timestampable.Timestamps
}

type stock struct {
	Count   int
	Updated time.Time
}

func setupStock(t *testing.T, db *dbtest.DB, rows ...*Stock) {
	t.Helper()
	db.With(timestampable.New()).Setup([]any{&Stock{}}, timestampable.Migrate)
	if len(rows) > 0 {
		dbtest.OK(t, db.Create(rows))
	}
	db.Clock.Set(t2)
}

func stocks(t *testing.T, db *dbtest.DB) map[string]stock {
	t.Helper()
	var rows []Stock
	dbtest.OK(t, db.Find(&rows))
	byCode := map[string]stock{}
	for _, row := range rows {
		byCode[row.Code] = stock{row.Count, row.UpdatedAt.UTC()}
	}
	return byCode
}

func assertKeys(t *testing.T, db *dbtest.DB, rows []*Stock) {
	t.Helper()
	for _, row := range rows {
		var stored Stock
		dbtest.OK(t, db.First(&stored, "code = ?", row.Code))
		assert.Equal(t, stored.ID, row.ID, row.Code)
	}
}

var byCode = []clause.Column{{Name: "code"}}

func TestAnUpsertExpressionSeesTheStoredAndTheProposedRow(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupStock(t, db, &Stock{Code: "a", Count: 5}, &Stock{Code: "b", Count: 5})
		sum := "stocks.count + excluded.count"
		if db.Server == dbtest.MySQL {
			sum = "count + VALUES(count)"
		}
		rows := []*Stock{{Code: "a", Count: 0}, {Code: "c", Count: 1}, {Code: "b", Count: 2}}
		dbtest.OK(t, db.Clauses(clause.OnConflict{Columns: byCode, DoUpdates: clause.Assignments(map[string]any{"count": gorm.Expr(sum)})}).Create(rows))
		assert.Equal(t, map[string]stock{"a": {5, t1}, "b": {7, t2}, "c": {1, t2}}, stocks(t, db))
		assertKeys(t, db, rows)
	})
}

func TestAnUpsertConditionLeavesRowsAlone(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupStock(t, db, &Stock{Code: "a", Count: 5}, &Stock{Code: "b", Count: 5})
		rows := []*Stock{{Code: "a", Count: 1}, {Code: "b", Count: 9}, {Code: "c", Count: 1}}
		dbtest.OK(t, db.Clauses(clause.OnConflict{
			Columns: byCode, DoUpdates: clause.AssignmentColumns([]string{"count"}),
			Where: clause.Where{Exprs: []clause.Expression{gorm.Expr("excluded.count > stocks.count")}},
		}).Create(rows))
		want := map[string]stock{"a": {5, t1}, "b": {9, t2}, "c": {1, t2}}
		if db.Server == dbtest.MySQL { // Its driver drops the condition.
			want["a"] = stock{1, t2}
		}
		assert.Equal(t, want, stocks(t, db))
		assertKeys(t, db, rows)
	})
}

func TestDoNothingGivesEachStructItsOwnKey(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupStock(t, db, &Stock{Code: "a", Count: 5})
		rows := []*Stock{{Code: "a"}, {ID: 500, Code: "b"}, {Code: "c", Count: 1}, {Code: "c", Count: 2}, {Code: "d"}}
		assert.EqualValues(t, 3, dbtest.OK(t, db.Clauses(clause.OnConflict{DoNothing: true}).Create(rows)))
		assert.Equal(t, map[string]stock{"a": {5, t1}, "b": {0, t2}, "c": {1, t2}, "d": {0, t2}}, stocks(t, db))
		assertKeys(t, db, []*Stock{rows[0], rows[1], rows[2], rows[4]})
		assert.Equal(t, t1, rows[0].CreatedAt.UTC())
	})
}

func TestTheDatabasesCollationMatchesAnUpsertsRows(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupStock(t, db, &Stock{Code: "a", Count: 5})
		row := &Stock{Code: "A", Count: 5}
		dbtest.OK(t, db.Clauses(clause.OnConflict{Columns: byCode, DoUpdates: clause.AssignmentColumns([]string{"count"})}).Create(row))
		want := map[string]stock{"a": {5, t1}, "A": {5, t2}}
		if db.Server == dbtest.MySQL {
			delete(want, "A")
		}
		assert.Equal(t, want, stocks(t, db))
	})
}

func TestWritersUpsertOneNewRowWithoutError(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setupStock(t, db)
		add := clause.OnConflict{Columns: byCode, DoUpdates: clause.Assignments(map[string]any{"count": gorm.Expr("stocks.count + 1")})}
		dbtest.Writers(t, 8, func(writer int) (err error) {
			for i := 0; i < 20 && err == nil; i++ {
				upsert := func(tx *gorm.DB) error { return tx.Clauses(add).Create(&Stock{Code: strconv.Itoa(i), Count: 1}).Error }
				if writer%2 == 0 {
					err = upsert(db.DB)
				} else {
					err = db.Transact(db.DB, upsert)
				}
			}
			return err
		})
		all := stocks(t, db)
		assert.Len(t, all, 20)
		for code, row := range all {
			assert.Equal(t, stock{8, t2}, row, code)
		}
	})
}

func TestKeysComeBackWithoutReturning(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server != dbtest.MySQL {
			t.Skip("this is MySQL's own way, which MariaDB can be asked for")
		}
		setupStock(t, db, &Stock{Code: "a", Count: 5})
		pool, err := db.DB.DB()
		require.NoError(t, err)
		plain, err := gorm.Open(mysql.New(mysql.Config{Conn: pool, DisableWithReturning: true}), &gorm.Config{NowFunc: db.Clock.Now, Logger: logger.Discard})
		require.NoError(t, err)
		require.NoError(t, plain.Use(timestampable.New()))

		created := []*Stock{{Code: "b"}, {Code: "c"}}
		dbtest.OK(t, plain.Create(created))
		upserted := []*Stock{{Code: "d"}, {Code: "a", Count: 6}, {Code: "e"}, {Code: "b"}, {Code: "f"}}
		dbtest.OK(t, plain.Clauses(clause.OnConflict{UpdateAll: true}).Create(upserted))
		assertKeys(t, db, append(created, upserted...))
	})
}

func TestFormsThatCannotBeFollowedAreRefused(t *testing.T) {
	type Keyless struct {
		Name string
		timestampable.Timestamps
	}
	type Other struct{ Code string }
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupStock(t, db, &Stock{Code: "a", Count: 5})
		require.NoError(t, db.AutoMigrate(&Keyless{}))
		dbtest.OK(t, db.Create(&Keyless{Name: "created"}))
		refused := map[string]*gorm.DB{
			"the same row twice": db.Clauses(clause.OnConflict{Columns: byCode, UpdateAll: true}).Create([]*Stock{{Code: "b"}, {Code: "b"}}),
			"INSERT OR REPLACE":  db.Clauses(clause.Insert{Modifier: "OR REPLACE"}).Create(&Stock{Code: "a"}),
			"is no field":        db.Clauses(clause.OnConflict{Columns: []clause.Column{{Name: "lower(code)", Raw: true}}, DoNothing: true}).Create(&Stock{Code: "b"}),
			"primary key":        db.Model(&Keyless{}).Where("1=1").Update("name", "updated"),
			"table expression":   db.Table("stocks, keylesses").Model(&Stock{ID: 1}).Update("count", 1),
			"creating from":      db.Model(&Stock{}).Create(&Other{Code: "b"}),
		}
		if db.Server != dbtest.MySQL {
			refused["UPDATE ... FROM"] = db.Model(&Stock{ID: 1}).Clauses(clause.From{Tables: []clause.Table{{Name: "keylesses"}}}).Update("count", 1)
			refused["does not declare"] = db.Clauses(clause.OnConflict{OnConstraint: "unknown", DoNothing: true}).Create(&Stock{Code: "b"})
		}
		for cause, result := range refused {
			require.ErrorIs(t, result.Error, timestampable.ErrUnsupported, cause)
			require.ErrorContains(t, result.Error, cause)
		}
		require.ErrorIs(t, db.Create(Stock{Code: "b"}).Error, gorm.ErrInvalidValue)
		require.ErrorIs(t, db.Create([]*Stock{nil}).Error, gorm.ErrInvalidData)
		require.ErrorIs(t, db.Create([]*Stock{}).Error, gorm.ErrEmptySlice)
		assert.Equal(t, map[string]stock{"a": {5, t1}}, stocks(t, db))
	})
}
