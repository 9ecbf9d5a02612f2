package checked_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
)

// spot names the rows that a trigger or a policy acts on.
type spot struct {
	table string
	// events are some of INSERT, UPDATE and DELETE, with spaces between them.
	events string
	// rows is a condition that starts with a column.
	rows string
}

// trigger runs a statement for each of the rows, until the test ends.
func (s spot) trigger(t *testing.T, db *dbtest.DB, timing, statement string) {
	t.Helper()
	for event := range strings.FieldsSeq(s.events) {
		name, row := "obstacle_"+strings.ToLower(event), "NEW"
		if event == "DELETE" {
			row = "OLD"
		}
		head, condition := fmt.Sprintf("CREATE TRIGGER %s %s %s ON %s FOR EACH ROW", name, timing, event, s.table), row+"."+s.rows
		drop := "DROP TRIGGER " + name
		switch db.Server {
		case dbtest.SQLite:
			execute(t, db, fmt.Sprintf("%s WHEN %s BEGIN %s; END", head, condition, statement))
		case dbtest.MySQL:
			execute(t, db, fmt.Sprintf("%s IF %s THEN %s; END IF", head, condition, statement))
		default:
			execute(t, db,
				fmt.Sprintf("CREATE FUNCTION %s() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN IF %s THEN %s; END IF; RETURN %s; END $$", name, condition, statement, row),
				head+" EXECUTE FUNCTION "+name+"()")
			drop = "DROP FUNCTION " + name + " CASCADE"
		}
		t.Cleanup(func() { execute(t, db, drop) })
	}
}

// skip has a trigger pass over the rows. A trigger of MySQL cannot.
func (s spot) skip(t *testing.T, db *dbtest.DB) {
	t.Helper()
	s.trigger(t, db, "BEFORE", map[string]string{dbtest.SQLite: "SELECT RAISE(IGNORE)", dbtest.Postgres: "RETURN NULL"}[db.Server])
}

// assign has a trigger make an assignment, such as "title = TRIM(NEW.title)", to the rows.
func (s spot) assign(t *testing.T, db *dbtest.DB, assignment string) {
	t.Helper()
	switch db.Server {
	case dbtest.SQLite:
		s.trigger(t, db, "AFTER", fmt.Sprintf("UPDATE %s SET %s WHERE rowid = NEW.rowid", s.table, assignment))
	case dbtest.MySQL:
		s.trigger(t, db, "BEFORE", "SET NEW."+assignment)
	default:
		s.trigger(t, db, "BEFORE", "NEW."+assignment)
	}
}

// guard has policies let all rows be read and created, and these rows not be changed or removed.
// They bind a role that does not own the table.
func (s spot) guard(t *testing.T, db *dbtest.DB) {
	t.Helper()
	on := " ON " + s.table
	execute(t, db,
		"ALTER TABLE "+s.table+" ENABLE ROW LEVEL SECURITY",
		"CREATE POLICY anyone"+on+" USING (true)",
		"CREATE POLICY updates"+on+" AS RESTRICTIVE FOR UPDATE USING (NOT ("+s.rows+"))",
		"CREATE POLICY deletes"+on+" AS RESTRICTIVE FOR DELETE USING (NOT ("+s.rows+"))")
	t.Cleanup(func() {
		execute(t, db, "DROP POLICY anyone"+on, "DROP POLICY updates"+on, "DROP POLICY deletes"+on, "ALTER TABLE "+s.table+" DISABLE ROW LEVEL SECURITY")
	})
}
