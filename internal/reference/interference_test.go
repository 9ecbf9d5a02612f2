package reference_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"pgregory.net/rapid"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/writeforms"
)

// stage is a set of tables, and the machine that writes to them.
type stage struct {
	models     []any
	migrations []dbtest.Migration
	register   func(require.TestingT, *dbtest.DB)
	start      func(*rapid.T, *dbtest.DB, *judge) sequence
	// targets has the tables that obstacles are put on, the likelier ones more than once.
	targets []target
	// defaulted is the table, and the group or scope column, that can be given a default.
	defaulted [2]string
}

var (
	sectionTarget = pageTarget("sections", "shelf", "COALESCE(ROW.shelf, 0) + 1")
	articleTarget = pageTarget("articles", "section_id", "NULL")

	pageStage = stage{
		models: []any{&writeforms.Owner[Section]{}, &Section{}, &Article{}}, migrations: migrations,
		register: func(_ require.TestingT, db *dbtest.DB) {
			for _, b := range behaviors {
				db.With(b.plugin())
			}
		},
		start: func(t *rapid.T, db *dbtest.DB, j *judge) sequence { return startPages(t, db, newDeck(), j) },
		targets: []target{
			sectionTarget, sectionTarget, sectionTarget, articleTarget, articleTarget, articleTarget,
			translationTarget("section"), translationTarget("article"), historyTarget("sections"), historyTarget("articles"),
		},
		defaulted: [2]string{"sections", "shelf"},
	}
	treeStage = stage{
		models: treeModels, migrations: treeMigrations, register: registerTree, start: startTree,
		targets: []target{
			entryTarget("folders"), entryTarget("folders"), noteTarget(), pinTarget,
			historyTarget("folders"), historyTarget("notes"),
		},
		defaulted: [2]string{"folders", "tenant_id"},
	}
)

// interference is one kind of thing that a table does behind the model's back.
type interference struct {
	name    string
	servers []string
	// draw makes the first obstacle of a sequence. It is nil for a default of the table.
	draw    func(*rapid.T, site) obstacle
	harmful bool
}

var (
	allServers    = []string{dbtest.SQLite, dbtest.Postgres, dbtest.MySQL}
	interferences = []interference{
		{"harmless triggers and policies", allServers, harmless, false},
		{"a default of the table", allServers, nil, false},
		{"triggers that skip rows", []string{dbtest.SQLite, dbtest.Postgres}, skipping, true},
		{"triggers that change deciding columns", allServers, changing, true},
		{"policies", []string{dbtest.Postgres}, guarding, true},
	}
)

func TestAnySequenceUnderInterferenceMatchesTheModelOrIsRefused(t *testing.T) { pageStage.test(t) }

func TestAnySequenceInATreeUnderInterferenceMatchesTheModelOrIsRefused(t *testing.T) {
	treeStage.test(t)
}

func (s stage) test(t *testing.T) {
	t.Parallel()
	for _, server := range dbtest.Servers() {
		for _, kind := range interferences {
			if slices.Contains(kind.servers, server) {
				t.Run(server+"/"+kind.name, func(t *testing.T) {
					t.Parallel()
					s.run(t, dbtest.New(t, server), kind)
				})
			}
		}
	}
}

// tableDefault is a shelf and a tenant that rows are also given by name.
const tableDefault = 2

func (s stage) run(t *testing.T, db *dbtest.DB, kind interference) {
	s.register(t, db)
	db.Setup(s.models)
	dbtest.OK(t, db.Exec("CREATE TABLE audits (event varchar(60))"))
	defaults := map[string]uint{}
	if table, column := s.defaulted[0], s.defaulted[1]; kind.draw == nil {
		// SQLite cannot change the default of a column.
		dbtest.OK(t, db.Exec(fmt.Sprintf("ALTER TABLE %s DROP COLUMN %s", table, column)))
		dbtest.OK(t, db.Exec(fmt.Sprintf("ALTER TABLE %s ADD COLUMN %s bigint DEFAULT %d", table, column, tableDefault)))
		defaults[table] = tableDefault
	}
	for _, migrate := range s.migrations {
		require.NoError(t, migrate(db.DB, s.models...))
	}
	var writer *dbtest.DB
	if db.Server == dbtest.Postgres {
		writer = db.AsWriter()
	}
	tables := []string{"audits"}
	for _, target := range s.targets {
		tables = append(tables, target.name)
	}
	tables = slices.Compact(tables)

	var count tally
	rapid.Check(t, func(t *rapid.T) {
		db.Empty("audits")
		connection := *db
		j := &judge{db: &connection, tables: tables, defaults: defaults, tally: &count}
		sequence := s.start(t, j.db, j)

		j.obstacles = s.drawObstacles(t, db.Server, kind)
		install(t, db, j.obstacles)
		if slices.ContainsFunc(j.obstacles, func(o obstacle) bool { return o.policy }) {
			// A new gorm.DB, since the writer's own has not seen the policies being made.
			fresh := writer.Reopen(&gorm.Config{})
			defer fresh.Close()
			s.register(t, fresh)
			connection.DB = fresh.DB
		}
		j.pool = connection.DB
		j.stored = j.read(t)
		j.play(t, sequence)
	})

	t.Logf("%+v", count)
	assert.Greater(t, count.effective, count.writes/4, "too few writes have changed anything")
	if kind.harmful {
		assert.Positive(t, count.unsupported, "no write was refused")
	}
}

// drawObstacles returns one obstacle of the kind, and up to two more that are of the kind or harmless.
func (s stage) drawObstacles(t *rapid.T, server string, kind interference) []obstacle {
	if kind.draw == nil {
		return nil
	}
	obstacles := make([]obstacle, pick(t, 1, 2, 3))
	for i := range obstacles {
		draw := kind.draw
		if i > 0 && oneIn(t, 3) {
			draw = harmless
		}
		obstacles[i] = draw(t, site{pick(t, s.targets...), server, fmt.Sprint("obstacle_", i)})
	}
	return obstacles
}

// install puts the obstacles in place until the sequence ends.
func install(t *rapid.T, db *dbtest.DB, obstacles []obstacle) {
	run := func(statements []string) {
		for _, statement := range statements {
			require.NoError(t, db.Exec(statement).Error, statement)
		}
	}
	for _, o := range obstacles {
		t.Log(o.install)
		run(o.install)
		t.Cleanup(func() { run(o.undo) })
	}
}

// quickSteps ends a sequence early outside a soak, where each kind of interference gets only a second or two.
const quickSteps = 12

// play makes the steps of a sequence, and compares after each.
func (j *judge) play(t *rapid.T, s sequence) {
	made := 0
	s.compare(t)
	t.Repeat(map[string]func(*rapid.T){"step": func(t *rapid.T) {
		if soak != "" || made < quickSteps {
			j.watch(t, s.step)
			s.compare(t)
			made++
		}
	}})
	s.finish(t)
}
