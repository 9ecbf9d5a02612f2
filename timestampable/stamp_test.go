package timestampable_test

import (
	"database/sql"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

func TestSaveOfAFreshStructKeepsTheCreationStamp(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		id := create(t, db, Article{Title: "old", Status: "published"}).ID
		db.Clock.Set(t2)
		fresh := &Article{ID: id, Title: "new", Status: "published"}
		assert.EqualValues(t, 1, dbtest.OK(t, db.Save(fresh)))
		assertStamps(t, db, stamps{t1, t2, t2, t1, t1}, fresh)
	})
}

func TestSaveOfAnUnchangedRowMovesNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		a := create(t, db, Article{Title: "same"})
		db.Clock.Set(t2)
		statements := db.Statements(func() { assert.EqualValues(t, 1, dbtest.OK(t, db.Save(a))) })
		assertStamps(t, db, stamps{Created: t1, Updated: t1}, a)
		for _, statement := range statements {
			assert.NotContains(t, statement, "INSERT")
		}
	})
}

func TestAChangeOfCaseIsAChange(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		a := create(t, db, Article{Title: "title"})
		db.Clock.Set(t2)
		dbtest.OK(t, db.Model(a).Update("views", gorm.Expr("views + 1")))
		assertStamps(t, db, stamps{Created: t1, Updated: t2}, a)
		db.Clock.Set(t3)
		dbtest.OK(t, db.Model(a).Update("title", gorm.Expr("UPPER(title)")))
		assertStamps(t, db, stamps{Created: t1, Updated: t3, Retitled: t3}, a)
		db.Clock.Set(t4)
		dbtest.OK(t, db.Model(a).Updates(map[string]any{"title": gorm.Expr("UPPER(title)"), "views": gorm.Expr("views * ?", 1)}))
		assertStamps(t, db, stamps{Created: t1, Updated: t3, Retitled: t3}, a)
	})
}

func TestABulkUpdateIsJudgedRowByRow(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		rows := []Article{{Status: "draft"}, {Status: "published"}, {Status: "draft"}}
		dbtest.OK(t, db.Create(&rows))
		db.Clock.Set(t2)
		assert.EqualValues(t, 3, dbtest.OK(t, db.Model(&rows).Update("status", "published")))
		assertStamps(t, db, stamps{t1, t2, never, t2, t2}, &rows[0])
		assertStamps(t, db, stamps{t1, t1, never, t1, t1}, &rows[1])
		assertStamps(t, db, stamps{t1, t2, never, t2, t2}, &rows[2])
	})
}

func TestOnceKeepsTheFirstTime(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		a := create(t, db, Article{Status: "published"})
		db.Clock.Set(t2)
		dbtest.OK(t, db.Model(a).Update("status", "draft"))
		assertStamps(t, db, stamps{t1, t2, never, t1, t1}, a)
		db.Clock.Set(t3)
		dbtest.OK(t, db.Model(a).Update("status", "published"))
		assertStamps(t, db, stamps{t1, t3, never, t3, t1}, a)
	})
}

func TestAStaleCopyIsJudgedAgainstTheStoredRow(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		a := create(t, db, Article{Title: "old"})
		stale := *a
		db.Clock.Set(t2)
		dbtest.OK(t, db.Model(a).Update("title", "new"))
		db.Clock.Set(t3)
		stale.Title = "new"
		dbtest.OK(t, db.Save(&stale))
		assertStamps(t, db, stamps{Created: t1, Updated: t2, Retitled: t2}, &stale)
	})
}

func TestAValueGivenByHandWins(t *testing.T) {
	hand := time.Date(2001, 2, 3, 4, 5, 6, 0, time.UTC)
	byHand := timestampable.Timestamps{CreatedAt: hand, UpdatedAt: hand}
	onID := func(columns ...string) clause.OnConflict {
		return clause.OnConflict{Columns: []clause.Column{{Name: "id"}}, DoUpdates: clause.AssignmentColumns(columns)}
	}
	cases := map[string]struct {
		write func(db *gorm.DB, a *Article) *gorm.DB
		want  stamps
	}{
		"named in a map": {func(db *gorm.DB, a *Article) *gorm.DB {
			return db.Model(a).Updates(map[string]any{"title": "new", "updated_at": hand, "RetitledAt": hand})
		}, stamps{Created: t1, Updated: hand, Retitled: hand}},
		"named as NULL": {func(db *gorm.DB, a *Article) *gorm.DB {
			return db.Model(a).Updates(map[string]any{"title": "new", "retitled_at": nil})
		}, stamps{Created: t1, Updated: t2}},
		"in a patch": {func(db *gorm.DB, a *Article) *gorm.DB {
			return db.Model(a).Updates(Article{Views: 1, Timestamps: byHand})
		}, stamps{Created: hand, Updated: hand}},
		"by UpdateColumn": {func(db *gorm.DB, a *Article) *gorm.DB {
			return db.Model(a).UpdateColumn("created_at", hand)
		}, stamps{Created: hand, Updated: t1}},
		"on Save, but not the update stamp": {func(db *gorm.DB, a *Article) *gorm.DB {
			a.Timestamps, a.PublishedAt = byHand, &hand
			return db.Save(a)
		}, stamps{Created: hand, Updated: t2, Published: hand}},
		"on Save of a slice": {func(db *gorm.DB, a *Article) *gorm.DB {
			a.Timestamps = byHand
			return db.Save([]*Article{a})
		}, stamps{Created: hand, Updated: t2}},
		"not from a struct that changes nothing else": {func(db *gorm.DB, a *Article) *gorm.DB {
			a.UpdatedAt = hand
			return db.Save(a)
		}, stamps{Created: t1, Updated: t1}},
		"not the creation stamp of UpdateAll": {func(db *gorm.DB, a *Article) *gorm.DB {
			a.Timestamps, a.Views = byHand, 1
			return db.Clauses(clause.OnConflict{UpdateAll: true}).Create(a)
		}, stamps{Created: t1, Updated: t2}},
		"not an unset column that an upsert names": {func(db *gorm.DB, a *Article) *gorm.DB {
			*a = Article{ID: a.ID, Views: 1}
			return db.Clauses(onID("views", "created_at", "updated_at")).Create(a)
		}, stamps{Created: t1, Updated: t2}},
		"an omitted stamp stays": {func(db *gorm.DB, a *Article) *gorm.DB {
			return db.Model(a).Omit("UpdatedAt").Update("title", "new")
		}, stamps{Created: t1, Updated: t1, Retitled: t2}},
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		assertStamps(t, db, stamps{hand, hand, never, hand, t1}, create(t, db, Article{Status: "published", PublishedAt: &hand, Timestamps: byHand}))
		for name, c := range cases {
			t.Run(name, func(t *testing.T) {
				db.Clock.Set(t1)
				a := create(t, db, Article{Title: "old"})
				db.Clock.Set(t2)
				dbtest.OK(t, c.write(db.DB, a))
				assertStamps(t, db, c.want, a)
			})
		}
	})
}

func TestSaveWithoutHooksZeroesNoStamp(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		id := create(t, db, Article{Status: "published"}).ID
		db.Clock.Set(t2)
		dbtest.OK(t, db.Session(&gorm.Session{SkipHooks: true}).Save(&Article{ID: id, Title: "new"}))
		assert.Equal(t, stamps{t1, t1, never, t1, t1}, load[Article](t, db, id).stamps())
	})
}

func TestSkipStoresStampsAsGivenForOneWrite(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		blog := create(t, db, Blog{})
		db.Clock.Set(t4)
		a := &Article{BlogID: &blog.ID, Status: "published", Timestamps: timestampable.Timestamps{CreatedAt: t2, UpdatedAt: t2}}
		dbtest.OK(t, db.Clauses(timestampable.Skip()).Create(a))
		assertStamps(t, db, stamps{Created: t2, Updated: t2}, a)

		a.Title, a.UpdatedAt = "new", t3
		dbtest.OK(t, db.Clauses(timestampable.Skip()).Save(a))
		assertStamps(t, db, stamps{Created: t2, Updated: t3}, a)

		a.Title, a.CreatedAt = "newer", t1
		dbtest.OK(t, db.Clauses(timestampable.Skip()).Save([]*Article{a}))
		assertStamps(t, db, stamps{Created: t1, Updated: t3}, a)

		_, err := gorm.G[Article](db.DB, timestampable.Skip()).Where("id = ?", a.ID).Update(t.Context(), "title", "newest")
		require.NoError(t, err)
		assertStamps(t, db, stamps{Created: t1, Updated: t3}, a)
		assert.Equal(t, t1, load[Blog](t, db, blog.ID).UpdatedAt.UTC())

		dbtest.OK(t, db.Model(a).Update("views", 1))
		assertStamps(t, db, stamps{Created: t1, Updated: t4}, a)
	})
}

func TestAnUpsertStampsNewAndChangedRows(t *testing.T) {
	type Product struct {
		ID    uint
		Code  string `gorm:"size:20;uniqueIndex"`
		Price int
		timestampable.Timestamps
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Product{})
		same, dearer := create(t, db, Product{Code: "same", Price: 1}), create(t, db, Product{Code: "dearer", Price: 1})
		db.Clock.Set(t2)
		rows := []Product{{Code: "same", Price: 1}, {Code: "new", Price: 1}, {Code: "dearer", Price: 2}}
		dbtest.OK(t, db.Clauses(clause.OnConflict{Columns: []clause.Column{{Name: "code"}}, UpdateAll: true}).Create(&rows))

		assert.Equal(t, []uint{same.ID, dearer.ID}, []uint{rows[0].ID, rows[2].ID})
		for i, want := range [][2]time.Time{{t1, t1}, {t2, t2}, {t1, t2}} {
			stored := load[Product](t, db, rows[i].ID)
			assert.Equal(t, rows[i].Code, stored.Code)
			assert.Equal(t, rows[i].Price, stored.Price)
			assert.Equal(t, want, [2]time.Time{stored.CreatedAt.UTC(), stored.UpdatedAt.UTC()})
			assert.Equal(t, want, [2]time.Time{rows[i].CreatedAt.UTC(), rows[i].UpdatedAt.UTC()})
		}
	})
}

func TestEveryTypeHoldsTheStampThatIsReadBack(t *testing.T) {
	type Reading struct {
		ID      uint
		Plain   time.Time    `timestampable:"on:update"`
		Pointer *time.Time   `timestampable:"on:update"`
		Null    sql.NullTime `timestampable:"on:update"`
		Coarse  time.Time    `gorm:"precision:1" timestampable:"on:update"`
		Seconds uint32       `timestampable:"on:update"`
		Millis  *int64       `timestampable:"on:update;unit:milli"`
		Nanos   int64        `timestampable:" ON : Update ; Unit : nano "`
		Auto    int64        `gorm:"autoCreateTime:milli" timestampable:"on:create"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Reading{})
		now := t1.Add(987654321).In(time.FixedZone("", 14*3600))
		db.Clock.Set(now)
		r := create(t, db, Reading{})

		tick := map[string]time.Duration{dbtest.SQLite: 1, dbtest.Postgres: time.Microsecond, dbtest.MySQL: time.Millisecond}[db.Server]
		for _, row := range []*Reading{r, load[Reading](t, db, r.ID)} {
			assert.Equal(t, now.Truncate(tick).UTC(), row.Plain.UTC())
			assert.Equal(t, now.Truncate(tick).UTC(), row.Pointer.UTC())
			assert.Equal(t, now.Truncate(tick).UTC(), row.Null.Time.UTC())
			assert.Equal(t, r.Coarse.UTC(), row.Coarse.UTC())
			assert.Equal(t, []int64{now.Unix(), now.UnixMilli(), now.UnixNano(), now.UnixMilli()}, []int64{int64(row.Seconds), *row.Millis, row.Nanos, row.Auto})
		}
		dbtest.OK(t, db.Where("plain = ? AND coarse = ?", r.Plain, r.Coarse).First(&Reading{}))
	})
}

func TestAllStampsOfOneWriteHoldOneInstant(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		now := t1
		ticking := db.Session(&gorm.Session{NowFunc: func() time.Time { now = now.Add(time.Second); return now }})
		a := &Article{Status: "published", Blog: &Blog{}}
		dbtest.OK(t, ticking.Create(a))
		at := a.CreatedAt.UTC()
		assertStamps(t, db, stamps{at, at, never, at, at}, a)
		blog := load[Blog](t, db, a.Blog.ID)
		assert.Equal(t, [2]time.Time{at, at}, [2]time.Time{blog.CreatedAt.UTC(), blog.UpdatedAt.UTC()})
	})
}

func TestWhatTheColumnRoundsAwayIsNoChange(t *testing.T) {
	type Sample struct {
		ID     uint
		At     time.Time
		Ratio  float32
		Price  float64 `gorm:"precision:10;scale:2"`
		Note   *string
		Done   bool
		Data   []byte
		Labels map[string]int `gorm:"serializer:json"`
		timestampable.Timestamps
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Sample{})
		s := create(t, db, Sample{At: t1.Add(123456789), Ratio: 1.1, Price: 1.234, Done: true, Data: []byte{0, 255}, Labels: map[string]int{"a": 1}})
		db.Clock.Set(t2)
		s.At = s.At.In(time.FixedZone("", -8*3600))
		dbtest.OK(t, db.Save(s))
		assert.Equal(t, t1, load[Sample](t, db, s.ID).UpdatedAt.UTC())

		empty := ""
		for i, edit := range []func(){
			func() { s.Note = &empty },
			func() { s.Note = nil },
			func() { s.At = s.At.Add(time.Millisecond) },
			func() { s.Ratio = 1.2 },
			func() { s.Price += 0.01 },
			func() { s.Done = false },
			func() { s.Data = []byte{0, 254} },
			func() { s.Labels["a"] = 2 },
		} {
			now := t2.Add(time.Duration(i) * time.Second)
			db.Clock.Set(now)
			edit()
			dbtest.OK(t, db.Save(s))
			assert.Equal(t, now, load[Sample](t, db, s.ID).UpdatedAt.UTC(), "edit %d", i)
		}
	})
}

func TestARelatedValueStampsWhenTheRelationIsPointedAtIt(t *testing.T) {
	type State struct {
		ID    uint
		Title string
	}
	type Ticket struct {
		ID       uint
		StateID  *uint
		State    *State
		ClosedAt *time.Time `timestampable:"on:change;field:State.Title;value:Closed"`
		MovedAt  *time.Time `timestampable:"on:change;field:State"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &State{}, &Ticket{})
		open, closed, lower := create(t, db, State{Title: "Open"}), create(t, db, State{Title: "Closed"}), create(t, db, State{Title: "closed"})
		assert.Equal(t, t1, utc(create(t, db, Ticket{State: closed}).ClosedAt))
		assert.Equal(t, t1, utc(create(t, db, Ticket{State: &State{Title: "Closed"}}).ClosedAt))
		ticket := create(t, db, Ticket{StateID: &open.ID})
		for i, step := range []struct {
			state         any
			closed, moved time.Time
		}{{open.ID, never, never}, {lower.ID, never, t2}, {closed.ID, t3, t3}, {nil, t3, t4}} {
			db.Clock.Set(t1.Add(time.Duration(i) * time.Hour))
			dbtest.OK(t, db.Model(ticket).Update("state_id", step.state))
			stored := load[Ticket](t, db, ticket.ID)
			assert.Equal(t, [2]time.Time{step.closed, step.moved}, [2]time.Time{utc(stored.ClosedAt), utc(stored.MovedAt)}, "step %d", i)
		}
	})
}

func TestValuesOfOtherTypesAndDefaultsStamp(t *testing.T) {
	type Job struct {
		ID      uint
		Done    bool
		Level   int        `gorm:"default:3"`
		DoneAt  *time.Time `timestampable:"on:change;field:Done;value:true"`
		RisenAt *time.Time `timestampable:"on:change;field:Level;value:3, 4"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Job{})
		dbtest.OK(t, db.Model(&Job{}).Create(map[string]any{"id": 1, "done": false}))
		db.Clock.Set(t2)
		dbtest.OK(t, db.Model(&Job{ID: 1}).Update("done", true))
		job := load[Job](t, db, 1)
		assert.Equal(t, [2]time.Time{t2, t1}, [2]time.Time{utc(job.DoneAt), utc(job.RisenAt)})
	})
}

func TestUntaggedFieldsKeepGormsHandling(t *testing.T) {
	type Page struct {
		gorm.Model
		Title     string
		ChangedAt time.Time `timestampable:"on:update"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Page{})
		p := create(t, db, Page{Title: "same"})
		for i, write := range []func() *gorm.DB{
			func() *gorm.DB { return db.Save(p) },
			func() *gorm.DB { return db.Save([]*Page{p}) },
			func() *gorm.DB { return db.Model(p).Update("title", "same") },
			func() *gorm.DB { return db.Model(p).Select("Title").Updates(Page{Title: "same"}) },
		} {
			now := t2.Add(time.Duration(i) * time.Second)
			db.Clock.Set(now)
			dbtest.OK(t, write())
			for _, row := range []*Page{p, load[Page](t, db, p.ID)} {
				assert.Equal(t, [3]time.Time{t1, now, t1}, [3]time.Time{row.CreatedAt.UTC(), row.UpdatedAt.UTC(), row.ChangedAt.UTC()}, "write %d", i)
			}
		}

		db.Clock.Set(t3)
		assert.EqualValues(t, 1, dbtest.OK(t, db.Delete(p)))
		assert.EqualValues(t, 0, dbtest.OK(t, db.Model(p).Update("title", "hidden")))
		var deleted Page
		dbtest.OK(t, db.Unscoped().First(&deleted, p.ID))
		assert.Equal(t, [2]time.Time{t3, t3}, [2]time.Time{deleted.DeletedAt.Time.UTC(), deleted.ChangedAt.UTC()})
		assert.Equal(t, "same", deleted.Title)
	})
}

func TestAnUnwatchedUpdateAddsNoStatement(t *testing.T) {
	type Note struct {
		ID         uint
		Title      string
		Views      int
		CreatedAt  time.Time  `timestampable:"on:create"`
		RetitledAt *time.Time `timestampable:"on:change;field:Title"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Note{})
		notes := make([]Note, 100)
		assert.Len(t, db.Statements(func() { dbtest.OK(t, db.Create(&notes)) }), 1)
		assert.Len(t, db.Statements(func() { dbtest.OK(t, db.Model(&notes[0]).Update("views", 1)) }), 1)
		assert.Len(t, db.Statements(func() { dbtest.OK(t, db.Delete(&notes[0])) }), 1)
		one := db.Statements(func() { dbtest.OK(t, db.Model(&Note{}).Where("id = ?", notes[1].ID).Update("title", "one")) })
		all := db.Statements(func() { dbtest.OK(t, db.Model(&Note{}).Where("1=1").Update("title", "one")) })
		assert.Len(t, all, len(one))
	})
}
