package together_test

import (
	"fmt"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// Event has a time in each role that a column can have. The tests change the types of its columns.
type Event struct {
	ID       uint
	Title    string `gorm:"size:20"`
	At       time.Time
	Slug     string            `gorm:"size:60" sluggable:"from:At,Title;unique:false"`
	Code     string            `gorm:"size:60" sluggable:"from:Title;scope:At"`
	Position sortable.Position `sortable:"position;group:At"`
	Moved    *time.Time        `timestampable:"on:change;field:At"`
	Made     time.Time         `timestampable:"on:create"`
	EndsAt   *time.Time        `softdelete:"at;timeaware"`
}

// retype changes columns behind the model's back. SQLite's keep any value as it is.
func retype(t *testing.T, db *dbtest.DB, table, typ string, columns ...string) {
	t.Helper()
	for _, column := range columns {
		switch db.Server {
		case dbtest.Postgres:
			dbtest.OK(t, db.Exec(fmt.Sprintf("ALTER TABLE %s ALTER %s TYPE %s USING NULL", table, column, typ)))
		case dbtest.MySQL:
			dbtest.OK(t, db.Exec(fmt.Sprintf("ALTER TABLE %s MODIFY %s %s", table, column, typ)))
		}
	}
}

func TestTimesAgreeWithTheirColumnsInAnyZone(t *testing.T) {
	types := map[string][]string{
		dbtest.SQLite:   {"datetime"},
		dbtest.Postgres: {"date", "timestamp", "timestamp(0)", "timestamptz(0)", "timestamptz"},
		dbtest.MySQL:    {"date", "datetime", "datetime(3)", "timestamp(6) NULL"},
	}
	connections := map[string][]string{
		dbtest.SQLite:   {"_loc="},
		dbtest.Postgres: {"TimeZone=UTC", "TimeZone=America/New_York", "default_query_exec_mode=simple_protocol"},
		dbtest.MySQL:    {"loc=UTC", "loc=Europe/Berlin", "loc=America/New_York"},
	}
	zones := []*time.Location{time.UTC, time.FixedZone("", 2*3600), time.FixedZone("", -8*3600)}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(allFive()...).Setup([]any{&Event{}}, migrations...)
		for _, typ := range types[db.Server] {
			db.Empty("events")
			retype(t, db, "events", typ, "at", "made", "ends_at")
			for _, connection := range connections[db.Server] {
				t.Run(typ+","+connection, func(t *testing.T) {
					name, value, _ := strings.Cut(connection, "=")
					plain := db.WithSetting(name, value)
					tagged := plain.Reopen(&gorm.Config{}).With(allFive()...)
					defer plain.Close()
					defer tagged.Close()
					for _, zone := range zones {
						for _, clock := range zones {
							db.Clock.Set(time.Date(2026, 3, 1, 1, 30, 0, 0, clock))
							checkTimes(t, tagged, plain, typ, time.Date(2030, 1, 2, 0, 0, 0, 600_000_789, zone))
						}
					}
				})
			}
		}
	})
}

// heldFor returns what plain GORM stores for a time, and reads back.
func heldFor(t *testing.T, plain *dbtest.DB, at time.Time) time.Time {
	t.Helper()
	var held Event
	plain.Empty("events")
	dbtest.OK(t, plain.Create(&Event{At: at, Made: at}))
	dbtest.OK(t, plain.Take(&held))
	plain.Empty("events")
	return held.At
}

func checkTimes(t *testing.T, db, plain *dbtest.DB, typ string, at time.Time) {
	t.Helper()
	now := db.Clock.Now()
	about := fmt.Sprintf("%s with the clock at %s", at, now)
	held, heldNow := heldFor(t, plain, at), heldFor(t, plain, now)
	if typ != "date" && (db.Server != dbtest.Postgres || strings.HasPrefix(typ, "timestamptz")) {
		held = held.UTC()
	}
	events := []*Event{{Title: "Gala", At: at}, {Title: "Gala", At: at}, {Title: "Gala", At: at}, {Title: "Gala", At: at}}
	dbtest.OK(t, db.Create(events[0]))
	dbtest.OK(t, db.Create(events[1]))
	dbtest.OK(t, db.Create(events[2:]))
	assert.True(t, heldNow.Equal(events[0].Made), "%s: the stamp is %s, not %s", about, events[0].Made, heldNow)

	var loaded Event
	dbtest.OK(t, db.Take(&loaded, events[1].ID))
	dbtest.OK(t, db.Save(events[0]))
	dbtest.OK(t, db.Save(&loaded))
	var stored []Event
	dbtest.OK(t, db.Order("id").Find(&stored))
	for i, event := range stored {
		assert.Equal(t, i, event.Position.Int(), about)
		assert.Equal(t, strings.TrimSuffix(fmt.Sprint("gala-", i), "-0"), event.Code, about)
		assert.Equal(t, held.Format(time.DateOnly)+"-gala", event.Slug, about)
		assert.Nil(t, event.Moved, about)
		assert.True(t, heldNow.Equal(event.Made), "%s: the stored stamp is %s, not %s", about, event.Made, heldNow)
	}

	later := now.Add(time.Hour)
	if typ == "date" {
		later = now.AddDate(0, 0, 1)
	}
	dbtest.OK(t, db.Delete(events[0]))
	require.NoError(t, softdelete.Schedule(db.DB, events[1], later.In(at.Location())))
	dbtest.OK(t, db.Model(events[3]).Update("position", 0))
	var keys, positions []uint
	dbtest.OK(t, db.Model(&Event{}).Order("position").Pluck("id", &keys))
	dbtest.OK(t, db.Model(&Event{}).Order("position").Pluck("position", &positions))
	require.Equal(t, []uint{events[3].ID, events[1].ID, events[2].ID}, keys, about)
	require.Equal(t, []uint{0, 1, 2}, positions, about)
}

func TestADeclaredDateIsTheOneThatTheRowHolds(t *testing.T) {
	type Gala struct {
		ID       uint
		Title    string
		Day      time.Time         `gorm:"type:date"`
		Slug     string            `gorm:"size:60" sluggable:"from:Day,Title"`
		Position sortable.Position `sortable:"position;group:Day"`
	}
	type Visit struct {
		ID  uint
		Day time.Time `gorm:"type:date" timestampable:"on:create"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(allFive()...).Setup([]any{&Gala{}, &Visit{}}, migrations...)
		in := func(zone string) *dbtest.DB {
			if db.Server == dbtest.MySQL {
				return db.WithSetting("loc", zone).With(allFive()...)
			}
			return db.Reopen(&gorm.Config{}).With(allFive()...)
		}
		helsinki := in("Europe/Helsinki")
		for i, slug := range []string{"2030-01-02-gala", "2030-01-02-gala-1", "2030-01-02-gala-2"} {
			gala := Gala{Title: "Gala", Day: time.Date(2030, 1, 2, 0, 0, 0, 0, time.FixedZone("", 2*3600))}
			dbtest.OK(t, helsinki.Create(&gala))
			assert.Equal(t, slug, gala.Slug)
			assert.Equal(t, i, gala.Position.Int())
		}
		dbtest.OK(t, in("America/New_York").Create(&Visit{}))
		assert.Equal(t, 1, count(t, db, "visits WHERE CAST(day AS char(10)) LIKE '2026-03-01%'"))
	})
}

func TestSQLiteKeepsATimeInItsListWhateverZoneItIsSavedIn(t *testing.T) {
	t.Parallel()
	db := dbtest.New(t, dbtest.SQLite).With(allFive()...).Setup([]any{&Event{}}, migrations...)
	utc, east := dbtest.T1, dbtest.T1.In(time.FixedZone("", 2*3600))
	events := []*Event{{Title: "A", At: utc}, {Title: "A", At: east}, {Title: "A", At: utc}, {Title: "A", At: east}}
	dbtest.OK(t, db.Create(events))
	events[0].At = east
	dbtest.OK(t, db.Save(events[0]))
	assert.Equal(t, 2, count(t, db, "(SELECT 1 FROM events GROUP BY at HAVING SUM(position) = 1 AND COUNT(DISTINCT code) = 2)"))
}
