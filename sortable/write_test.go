package sortable_test

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

func TestAssigningAPositionMovesTheRow(t *testing.T) {
	cases := []struct {
		name   string
		to, at int
		want   string
	}{
		{"B", 3, 3, "ACDBE XY"}, {"D", 1, 1, "ADBCE XY"}, {"A", -1, 4, "BCDEA XY"}, {"E", 100, 4, "ABCDE XY"},
		{"E", -2, 3, "ABCED XY"}, {"C", -100, 0, "CABDE XY"}, {"B", math.MaxInt, 4, "ACDEB XY"}, {"B", math.MinInt, 0, "BACDE XY"},
	}
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		for _, c := range cases {
			row := fill[Item](t, db, "ABCDE XY")[c.name]
			assert.EqualValues(t, 1, dbtest.OK(t, db.Model(row).Update("position", c.to)))
			assert.Equal(t, c.want, order[Item](t, db))
			assert.Equal(t, c.at, row.Position.Int())
		}
	})
}

func TestCreateLandsOnTheChosenPosition(t *testing.T) {
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		for to, want := range map[int]string{0: "XABC", 1: "AXBC", 100: "ABCX", -1: "ABCX", -2: "ABXC"} {
			fill[Item](t, db, "ABC")
			dbtest.OK(t, db.Create(&Item{List: 1, Name: "X", Position: sortable.At(to)}))
			assert.Equal(t, want, order[Item](t, db))
		}
	})
}

func TestCreateWithNoPositionAppends(t *testing.T) {
	type Pointed struct {
		ID       uint
		List     int
		Name     string
		Position *int `sortable:"position;group:List"`
	}
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		copied := *fill[Item](t, db, "A")["A"]
		copied.ID, copied.Name = 0, "G"
		pointed := &Pointed{List: 1, Name: "D"}
		dbtest.OK(t, db.Create(&Item{List: 1, Name: "B"}))
		dbtest.OK(t, db.Create(&Plain{List: 1, Name: "C"}))
		dbtest.OK(t, db.Table("items").Create(pointed))
		dbtest.OK(t, db.Model(&Item{}).Create(map[string]any{"list": 1, "name": "E"}))
		dbtest.OK(t, db.Model(&Item{}).Create(map[string]any{"list": 1, "name": "F", "position": nil}))
		dbtest.OK(t, db.Create(&copied))
		assert.Equal(t, "ABCDEFG", order[Item](t, db))
		assert.Equal(t, 3, *pointed.Position)

		// A pointer to 0 and a map's 0 are choices.
		dbtest.OK(t, db.Table("items").Create(&Pointed{List: 1, Name: "Y", Position: new(int)}))
		dbtest.OK(t, db.Model(&Plain{}).Create(map[string]any{"list": 1, "name": "X", "position": 0}))
		assert.Equal(t, "XYABCDEFG", order[Item](t, db))
	})
}

func TestAColumnDefaultIsNoChoice(t *testing.T) {
	type Defaulted struct {
		ID       uint
		List     int `gorm:"default:7"`
		Name     string
		Position sortable.Position `gorm:"not null;default:0" sortable:"position;group:List"`
		Second   *int              `gorm:"default:0" sortable:"position;group:List"`
		Third    int               `gorm:"default:1" sortable:"position;group:List"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Defaulted{})
		dbtest.OK(t, db.Create(&Defaulted{Name: "A"}))
		dbtest.OK(t, db.Create([]*Defaulted{{Name: "B"}, {Name: "C", List: 7}}))
		dbtest.OK(t, db.Model(&Defaulted{}).Create(map[string]any{"name": "D"}))
		dbtest.OK(t, db.Save([]*Defaulted{{ID: 3, Name: "C", Third: 2}}))
		for _, column := range []string{"position", "third"} {
			assert.Equal(t, "ABCD", orderFrom(t, db.Model(&Defaulted{}), "list", column, 0))
		}
		assert.Equal(t, "ABCD", orderFrom(t, db.Model(&Defaulted{}), "list", "defaulteds.second", 0))
	})
}

func TestRowsOfOneWriteLandOnTheirPositions(t *testing.T) {
	at := func(name string, position int) *Item {
		return &Item{List: 1, Name: name, Position: sortable.At(position)}
	}
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		for want, rows := range map[string][]*Item{
			"YAXBC":  {at("X", 2), at("Y", 0)},
			"AXYZBC": {at("X", 1), at("Y", 1), at("Z", 1)},
			"ABCYZX": {at("X", 30), at("Y", 10), at("Z", 20)},
			"ABCXY":  {at("X", -1), at("Y", -1)},
			"AYBCXZ": {{List: 1, Name: "X"}, at("Y", 1), {List: 1, Name: "Z"}},
			"ABC YX": {{List: 2, Name: "X"}, {List: 2, Name: "Y", Position: sortable.At(0)}},
		} {
			fill[Item](t, db, "ABC")
			dbtest.OK(t, db.Create(rows))
			assert.Equal(t, want, order[Item](t, db))
		}
	})
}

func TestSavingASliceReversesIt(t *testing.T) {
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		fill[Item](t, db, "ABCDE")
		var plain []Plain
		dbtest.OK(t, db.Order("position").Find(&plain))
		for i := range plain {
			plain[i].Position = 4 - i
		}
		dbtest.OK(t, db.Save(&plain))
		assert.Equal(t, "EDCBA", order[Item](t, db))

		var items []Item
		dbtest.OK(t, db.Order("position").Find(&items))
		for i := range items {
			items[i].Position = sortable.At(4 - i)
		}
		dbtest.OK(t, db.Save(&items))
		assert.Equal(t, "ABCDE", order[Item](t, db))
	})
}

func TestRowsThatASavedSliceShiftsGetTheirPositions(t *testing.T) {
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		rows := fill[Item](t, db, "ABCD")
		rows["D"].Position = sortable.At(0)
		dbtest.OK(t, db.Save([]*Item{rows["A"], rows["C"], rows["D"]}))
		assert.Equal(t, "DABC", order[Item](t, db))
		assert.Equal(t, []int{1, 3, 0}, []int{rows["A"].Position.Int(), rows["C"].Position.Int(), rows["D"].Position.Int()})
	})
}

func TestStaleCopiesAreHarmless(t *testing.T) {
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		rows := fill[Item](t, db, "ABC")
		dbtest.OK(t, db.Delete(rows["A"]))
		dbtest.OK(t, db.Delete(rows["B"]))
		assert.Zero(t, dbtest.OK(t, db.Delete(rows["A"])))
		assert.Equal(t, "C", order[Item](t, db))

		rows = fill[Item](t, db, "ABC")
		dbtest.OK(t, db.Delete(rows["A"]))
		rows["B"].Name = "b"
		dbtest.OK(t, db.Save(rows["B"]))
		assert.Equal(t, "bC", order[Item](t, db))
		assert.Equal(t, 0, rows["B"].Position.Int())
	})
}

func TestSavingAPlainIntegerMovesTheRowToIt(t *testing.T) {
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		rows := fill[Plain](t, db, "ABC")
		dbtest.OK(t, db.Delete(rows["A"]))
		dbtest.OK(t, db.Save(rows["B"]))
		assert.Equal(t, "CB", order[Plain](t, db))
	})
}

func TestAChosenPositionAsksOnce(t *testing.T) {
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		rows := fill[Item](t, db, "ABC")
		require.NoError(t, json.Unmarshal([]byte(`{"Position": 0}`), rows["C"]))
		dbtest.OK(t, db.Save(rows["C"]))
		assert.Equal(t, "CAB", order[Item](t, db))
		require.NoError(t, sortable.MoveToTop(db.DB, rows["B"]))
		dbtest.OK(t, db.Save(rows["C"]))
		dbtest.OK(t, db.Model(rows["A"]).Update("position", rows["B"].Position))
		dbtest.OK(t, db.Model(rows["A"]).Update("position", nil))
		assert.Equal(t, "BCA", order[Item](t, db))
		assert.Equal(t, 2, rows["A"].Position.Int())
	})
}

func TestAChangeOfGroupAppendsUnlessAPositionIsChosen(t *testing.T) {
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		a := fill[Item](t, db, "ABC DE")["A"]
		dbtest.OK(t, db.Model(a).Update("list", 2))
		assert.Equal(t, "BC DEA", order[Item](t, db))
		assert.Equal(t, 2, a.Position.Int())

		dbtest.OK(t, db.Model(fill[Item](t, db, "ABC DE")["A"]).Updates(map[string]any{"list": 2, "position": 0}))
		assert.Equal(t, "BC ADE", order[Item](t, db))

		plain := fill[Plain](t, db, "ABC DE")
		plain["A"].List = 2
		dbtest.OK(t, db.Save(plain["A"]))
		assert.Equal(t, "BC DEA", order[Plain](t, db))
		plain["D"].List, plain["D"].Position = 1, 1
		dbtest.OK(t, db.Save(plain["D"]))
		assert.Equal(t, "BDC EA", order[Plain](t, db))
	})
}

func TestRowsThatChangeGroupTogetherKeepTheirOrder(t *testing.T) {
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		require.NoError(t, sortable.MoveToTop(db.DB, fill[Item](t, db, "ABCD EF")["D"]))
		dbtest.OK(t, db.Model(&Item{}).Where("name IN ?", []string{"A", "D", "E"}).Update("list", 2))
		assert.Equal(t, "BC EFDA", order[Item](t, db))
		dbtest.OK(t, db.Model(&Item{}).Where("name <> ?", "F").Update("list", gorm.Expr("3 - list")))
		assert.Equal(t, "EDA FBC", order[Item](t, db))
	})
}

func TestDeleteClosesTheGapsOfManyLists(t *testing.T) {
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		fill[Item](t, db, "ABCDE FGH IJ KL")
		assert.EqualValues(t, 6, dbtest.OK(t, db.Where("name IN ?", []string{"B", "D", "F", "G", "I", "J"}).Delete(&Item{})))
		assert.Equal(t, "ACE H KL", order[Item](t, db))
	})
}

func TestAFailedDeleteShiftsNothing(t *testing.T) {
	type Pin struct {
		ID     uint
		ItemID uint
		Item   *Item
	}
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		require.NoError(t, db.AutoMigrate(&Pin{}))
		b := fill[Item](t, db, "ABC")["B"]
		dbtest.OK(t, db.Create(&Pin{ItemID: b.ID}))
		require.Error(t, db.Delete(b).Error)
		require.Error(t, db.Session(&gorm.Session{SkipDefaultTransaction: true}).Delete(b).Error)
		require.NoError(t, db.Transaction(func(tx *gorm.DB) error {
			require.Error(t, tx.Delete(b).Error)
			return nil
		}))
		assert.Equal(t, "ABC", order[Item](t, db))
		db.Empty("pins")
	})
}

func TestARolledBackTransactionLeavesTheListAlone(t *testing.T) {
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		rows := fill[Item](t, db, "ABC")
		require.ErrorIs(t, db.Transaction(func(tx *gorm.DB) error {
			dbtest.OK(t, tx.Create(&Item{List: 1, Name: "X", Position: sortable.At(1)}))
			dbtest.OK(t, tx.Delete(rows["A"]))
			require.NoError(t, sortable.MoveUp(tx, rows["C"]))
			assert.Equal(t, "XCB", orderFrom(t, tx.Model(&Item{}), "list", "position", 0))
			return assert.AnError
		}), assert.AnError)
		assert.Equal(t, "ABC", order[Item](t, db))
	})
}

func TestWhatCannotBeHonouredIsRefused(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		rows := fill[Item](t, setup(db, &Item{}), "ABC")
		next := gorm.Expr("position + 1")
		upsert := func(position any) *gorm.DB {
			return db.Clauses(clause.OnConflict{Columns: []clause.Column{{Name: "id"}}, DoUpdates: clause.Assignments(map[string]any{"position": position})})
		}
		for _, c := range []struct {
			result *gorm.DB
			cause  string
		}{
			{db.Model(rows["A"]).Update("position", next), "an expression as the position Position"},
			{db.Model(rows["A"]).UpdateColumn("position", db.Model(&Item{}).Select("MAX(position)")), "an expression"},
			{db.Model(&Item{}).Create(map[string]any{"list": 1, "position": gorm.Expr("1 + 1")}), "an expression"},
			{upsert(next).Create(&Item{ID: rows["A"].ID}), "an expression"},
			{db.Model(&Item{}).Where("name <> 'A'").Update("position", 0), "one Position for 2 rows"},
			{upsert(0).Create([]*Item{{ID: rows["B"].ID}, {ID: rows["C"].ID}}), "one Position for 2 rows"},
		} {
			require.ErrorIs(t, c.result.Error, sortable.ErrUnsupported, c.cause)
			require.ErrorContains(t, c.result.Error, c.cause)
		}
		for _, wrong := range []any{"first", 1.5, true} {
			err := db.Model(&Item{ID: rows["C"].ID}).Update("position", wrong).Error
			require.ErrorIs(t, err, gorm.ErrInvalidValue)
			require.ErrorContains(t, err, "Item.Position")
		}
		require.ErrorIs(t, db.Model(&Item{}).Update("list", 2).Error, gorm.ErrMissingWhereClause)
		assert.Equal(t, "ABC", order[Item](t, db))
	})
}

func TestSkipStoresPositionsAsGiven(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Item{})
		skipping := db.Clauses(sortable.Skip()).Session(&gorm.Session{})
		rows := []*Item{{Name: "A", Position: sortable.At(5)}, {Name: "B", Position: sortable.At(5)}, {Name: "C"}, {Name: "D", Position: sortable.At(1)}}
		assert.Len(t, db.Statements(func() { dbtest.OK(t, skipping.Create(rows)) }), 1)
		dbtest.OK(t, skipping.Delete(rows[3]))
		rows[2].Position = sortable.At(9)
		dbtest.OK(t, skipping.Save(rows[2]))
		rows[1].Position = sortable.At(7)
		dbtest.OK(t, skipping.Save(rows[:2]))
		assert.Equal(t, []int{5, 7, 9}, numbers(t, db, "items"))

		_, err := sortable.Repair(db.DB, &Item{})
		require.NoError(t, err)
		for _, row := range rows[:3] {
			dbtest.OK(t, db.Save(row))
		}
		assert.Equal(t, "ABC", order[Item](t, db), "the chosen positions were spent")
	})
}

func TestAnUpsertGivesAStoredRowNoSecondPlace(t *testing.T) {
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		b := fill[Item](t, db, "ABC")["B"]
		batch := []*Item{{ID: b.ID, List: 1, Name: "b"}, {ID: b.ID + 100, List: 1, Name: "X", Position: sortable.At(0)}}
		dbtest.OK(t, db.Clauses(clause.OnConflict{DoNothing: true}).Create(batch))
		assert.Equal(t, "XABC", order[Item](t, db))
		assert.Equal(t, 2, batch[0].Position.Int())
		dbtest.OK(t, db.Clauses(clause.OnConflict{UpdateAll: true}).Create(&Item{ID: b.ID, List: 1, Name: "b"}))
		assert.Equal(t, "XAbC", order[Item](t, db))
	})
}

func TestADryRunTouchesNoDatabase(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, base *dbtest.DB) {
		db := base.Reopen(&gorm.Config{}).With(sortable.New())
		pool, err := db.DB.DB()
		require.NoError(t, err)
		require.NoError(t, pool.Close())

		row := &Item{ID: 1, List: 1, Position: sortable.At(3)}
		assert.Regexp(t, `INSERT INTO .items.*,3,`, db.ToSQL(func(tx *gorm.DB) *gorm.DB { return tx.Create(row) }))
		assert.Regexp(t, `UPDATE .items.*position.=3 WHERE`, db.ToSQL(func(tx *gorm.DB) *gorm.DB { return tx.Save(row) }))
		assert.Contains(t, db.ToSQL(func(tx *gorm.DB) *gorm.DB { return tx.Delete(row) }), "DELETE FROM")
		assert.Equal(t, sortable.At(3), row.Position)
		require.ErrorIs(t, sortable.MoveUp(db.Session(&gorm.Session{DryRun: true}), row), gorm.ErrDryRunModeUnsupported)
	})
}
