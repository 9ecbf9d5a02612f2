package together_test

import (
	"context"
	"database/sql/driver"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

var record = flag.Bool("record", false, "renew the files in testdata/sql")

// Tile has a sparse list and an indexed translation.
type Tile struct {
	ID       uint
	WallID   uint
	Name     string            `gorm:"size:100" translatable:"true;indexed"`
	Position sortable.Position `sortable:"position;group:WallID;sparse"`
}

// recordedCalls run in this order on one database. Each works on the rows of those before it.
var recordedCalls = []struct {
	name string
	run  func(db *gorm.DB) error
}{
	{"Create", func(db *gorm.DB) error { return db.Create(&Post{ListID: 1, Title: "One"}).Error }},
	{"Create a slice, in two lists", func(db *gorm.DB) error {
		return db.Create([]Post{{ListID: 1, Title: "Twin"}, {ListID: 1, Title: "Twin"}, {ListID: 2, Title: "Far"}}).Error
	}},
	{"Create with a taken title", func(db *gorm.DB) error { return db.Create(&Post{ListID: 1, Title: "One"}).Error }},
	{"Create at a position", func(db *gorm.DB) error {
		return db.Create(&Post{ListID: 1, Title: "Top", Position: sortable.At(0)}).Error
	}},
	{"Create in a locale", func(db *gorm.DB) error { return inGerman(db).Create(&Post{ListID: 2, Title: "Neu"}).Error }},
	{"Update a title", func(db *gorm.DB) error { return db.Model(&Post{ID: 1}).Update("title", "First").Error }},
	{"Update a status", func(db *gorm.DB) error { return db.Model(&Post{ID: 1}).Update("status", "published").Error }},
	{"Update by Where, with an expression", func(db *gorm.DB) error {
		return db.Model(&Post{}).Where("list_id = ?", 2).Update("status", gorm.Expr("LOWER(title)")).Error
	}},
	{"UpdateColumn", func(db *gorm.DB) error { return db.Model(&Post{ID: 2}).UpdateColumn("status", "seen").Error }},
	{"Save", func(db *gorm.DB) error {
		return db.Save(&Post{ID: 2, ListID: 1, Title: "Twin", Slug: "twin", Status: "saved"}).Error
	}},
	{"Update the group", func(db *gorm.DB) error { return db.Model(&Post{ID: 3}).Update("list_id", 2).Error }},
	{"Update in a locale", func(db *gorm.DB) error { return inGerman(db).Model(&Post{ID: 1}).Update("title", "Erster").Error }},
	{"translatable.SetAll", func(db *gorm.DB) error {
		return translatable.SetAll(db, &Post{ID: 2}, translatable.Translations{"de": {"Title": "Zwilling"}, "fr": {"Title": "Jumeau"}})
	}},
	{"translatable.Remove", func(db *gorm.DB) error { return translatable.Remove(db, &Post{ID: 2}, "fr") }},
	{"sortable.MoveDown", func(db *gorm.DB) error { return sortable.MoveDown(db, &Post{ID: 1}) }},
	{"sortable.Reorder", func(db *gorm.DB) error { return sortable.Reorder(db, &Post{}, []uint{5, 1, 2}) }},
	{"timestampable.Touch", func(db *gorm.DB) error { return timestampable.Touch(db, &Post{ID: 1}) }},
	{"Soft delete", func(db *gorm.DB) error { return db.Delete(&Post{ID: 6}).Error }},
	{"softdelete.Restore", func(db *gorm.DB) error { return softdelete.Restore(db, &Post{ID: 6}).Error }},
	{"Hard delete", func(db *gorm.DB) error { return db.Unscoped().Delete(&Post{ID: 6}).Error }},
	{"Upsert a stored row and a new one", func(db *gorm.DB) error {
		return db.Clauses(clause.OnConflict{Columns: []clause.Column{{Name: "id"}}, DoUpdates: clause.AssignmentColumns([]string{"title"})}).
			Create([]Post{{ID: 4, ListID: 2, Title: "Near"}, {ID: 40, ListID: 2, Title: "Late"}}).Error
	}},
	{"Create a parent with its children", func(db *gorm.DB) error {
		return db.Create(&Section{Name: "News", Articles: []*Article{{Title: "A"}, {Title: "B"}}}).Error
	}},
	{"Rename a parent", func(db *gorm.DB) error { return db.Model(&Section{ID: 1}).Update("name", "Latest").Error }},
	{"sortable.Replace", func(db *gorm.DB) error {
		return sortable.Replace(db, &Article{ID: 1}, "Authors", []*Author{{Name: "Ann"}, {Name: "Bob"}})
	}},
	{"Delete with a cascade", func(db *gorm.DB) error { return db.Delete(&Section{ID: 1}).Error }},
	{"Restore with a cascade", func(db *gorm.DB) error { return softdelete.Restore(db, &Section{ID: 1}).Error }},
	{"Create in a sparse list, with an indexed translation", func(db *gorm.DB) error {
		return db.Create([]Tile{{WallID: 1, Name: "Red"}, {WallID: 1, Name: "Blue"}}).Error
	}},
	{"sortable.MoveToTop in a sparse list", func(db *gorm.DB) error { return sortable.MoveToTop(db, &Tile{ID: 2}) }},
	{"Read a list", func(db *gorm.DB) error {
		return db.Clauses(sortable.Ordered()).Find(&[]Post{}, "list_id = ?", 1).Error
	}},
	{"Read a page in a locale", func(db *gorm.DB) error { return inGerman(db).Limit(10).Find(&[]Post{}).Error }},
	{"Read in the order of an indexed translation", func(db *gorm.DB) error {
		return inGerman(db).Order("name").Limit(10).Find(&[]Tile{}).Error
	}},
	{"sluggable.Find of an old slug", func(db *gorm.DB) error {
		_, err := sluggable.Find(db, &Post{}, "one")
		return err
	}},
	{"sortable.Index", func(db *gorm.DB) error {
		_, err := sortable.Index(db, &Post{ID: 1})
		return err
	}},
}

// varying lists what differs from run to run, and what the files have in its place.
var varying = []struct {
	pattern *regexp.Regexp
	mask    string
}{
	{regexp.MustCompile(`CONNECTION_ID\(\) \+ \d+`), "CONNECTION_ID() + <address>"},
	{regexp.MustCompile(`,-1,\d{10}\)`), ",-1,<version>)"},
	// The slugs that are tried after a clash end in a random number of random counters.
	{regexp.MustCompile(`(,\(\d+,\?\)){30,}|( UNION ALL SELECT \d+,\?){30,}`), " …"},
	{regexp.MustCompile(`one-3\b.*`), "…"},
}

func describeStatement(statement string, args []driver.NamedValue) string {
	values := make([]string, len(args))
	for i, arg := range args {
		value, err := driver.DefaultParameterConverter.ConvertValue(arg.Value)
		switch typed := value.(type) {
		case string:
			values[i] = "'" + typed + "'"
		case time.Time:
			values[i] = typed.UTC().Format(time.RFC3339)
		case nil:
			values[i] = "NULL"
		default:
			values[i] = fmt.Sprint(value)
		}
		if err != nil {
			values[i] = fmt.Sprint(arg.Value)
		}
	}
	text := strings.TrimSpace(statement) + ";\n"
	if len(values) > 0 {
		text += "  -- " + strings.Join(values, ", ") + "\n"
	}
	for _, v := range varying {
		text = v.pattern.ReplaceAllString(text, v.mask)
	}
	return text
}

// recordCalls returns what the driver gets for each call, on an empty database.
func recordCalls(t *testing.T, server *dbtest.DB, around func(db *gorm.DB, call func(*gorm.DB) error) error) string {
	t.Helper()
	var sent strings.Builder
	pool, dialector, err := tappedWithArgs(server.Server, server.DSN, func(_ context.Context, statement string, args []driver.NamedValue) error {
		sent.WriteString(describeStatement(statement, args))
		return nil
	})
	require.NoError(t, err)
	defer pool.Close()
	server.DB, err = gorm.Open(dialector, &gorm.Config{NowFunc: server.Clock.Now, Logger: server.Logger})
	require.NoError(t, err)
	server.With(softdelete.New(), sluggable.New(), sortable.New(), timestampable.New(), translatable.New("en", translatable.Locales("de", "fr")))
	require.NoError(t, server.SetupJoinTable(&Article{}, "Authors", &Credit{}))
	server.Setup([]any{&Post{}, &Tile{}, &Author{}, &Section{}, &Article{}, &Credit{}}, migrations...)

	sent.Reset()
	sent.WriteString("-- What the driver gets for each call of TestTheSQLIsAsRecorded, with the bound values below each statement.\n")
	for i, call := range recordedCalls {
		server.Clock.Set(dbtest.T1.Add(time.Duration(i) * time.Minute))
		sent.WriteString("\n-- " + call.name + "\n")
		require.NoError(t, around(server.DB, call.run), call.name)
	}
	return sent.String()
}

func TestTheSQLIsAsRecorded(t *testing.T) {
	t.Parallel()
	for name, around := range map[string]func(*gorm.DB, func(*gorm.DB) error) error{
		"alone":          func(db *gorm.DB, call func(*gorm.DB) error) error { return call(db) },
		"in_transaction": func(db *gorm.DB, call func(*gorm.DB) error) error { return db.Transaction(call) },
	} {
		t.Run(name, func(t *testing.T) {
			dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
				database := db.Server
				if db.IsMariaDB() {
					database = "mariadb"
				}
				file, sent := filepath.Join("testdata", "sql", database+"_"+name+".sql"), recordCalls(t, db, around)
				if *record {
					require.NoError(t, os.WriteFile(file, []byte(sent), 0o600))
				}
				recorded, err := os.ReadFile(file)
				require.NoError(t, err)
				require.Equal(t, string(recorded), sent, "if the change is meant, run the test with -record")
			})
		})
	}
}
