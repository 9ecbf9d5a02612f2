package reference_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
)

// target is a table that obstacles are put on.
type target struct {
	name string
	key  []string
	// mark is an expression on a row, which is called ROW. An obstacle acts on the rows with one of the marks.
	mark  string
	marks []string
	// changes has, for each deciding column, what a trigger stores in it.
	changes map[string]string
	// free is a deciding column that a trigger may set along with any other write, since no rule rests on it.
	free string
	// owned tables have an owner_id, which the forms of write set and clear in plain SQL.
	owned bool
}

// obstacle is a trigger or a policy.
type obstacle struct {
	table         string
	install, undo []string
	harmful       bool
	// policy is set if the obstacle binds only a role that does not own the table.
	policy bool
	// hides is the mark of the rows that a policy keeps from being written.
	hides string
}

// site is a place for one obstacle.
type site struct {
	target
	server string
	// id is the obstacle's name in the database.
	id string
}

const (
	longerSlug = "CONCAT(ROW.slug, '-x')"
	nextPlace  = "ROW.position + 1"
)

func toggled(column string) string {
	return "CASE WHEN ROW." + column + " IS NULL THEN " + someTime + " END"
}

// someTime stands for a timestamp in the past, which each database spells in its own way.
const someTime = "SOME_TIME"

func pageTarget(name, group, otherGroup string) target {
	return target{
		name: name, key: []string{"id"}, mark: "ROW.status", marks: []string{"draft", "published"}, owned: true,
		changes: map[string]string{group: otherGroup, "position": nextPlace, "slug": longerSlug, "deleted_at": toggled("deleted_at")},
	}
}

func entryTarget(name string) target {
	return target{
		name: name, key: []string{"id"}, mark: "ROW.name", marks: []string{"red", "blue"},
		changes: map[string]string{"tenant_id": "3 - ROW.tenant_id", "parent_id": "NULL", "slug": longerSlug, "ends_at": toggled("ends_at")},
	}
}

// noteTarget is for a table with no list and no cascade. A note that a trigger deletes breaks no rule.
func noteTarget() target {
	notes := entryTarget("notes")
	notes.free = "ends_at"
	return notes
}

func translationTarget(owner string) target {
	return target{
		name: owner + "_translations", key: []string{owner + "_id", "locale"}, mark: "ROW.locale", marks: locales[1:],
		changes: map[string]string{"slug": "CASE WHEN ROW.slug IS NOT NULL THEN " + longerSlug + " END"},
	}
}

func historyTarget(table string) target {
	return target{name: table + "_slug_history", mark: "LENGTH(ROW.slug) % 2", marks: []string{"0", "1"}}
}

var pinTarget = target{
	name: "pins", key: []string{"folder_id", "label_id"}, mark: "ROW.label_id", marks: []string{"1", "4"},
	changes: map[string]string{"position": nextPlace},
}

// marked is the condition that a row has the mark.
func (s site) marked(mark string) string {
	if strings.Trim(mark, "0123456789") != "" {
		mark = "'" + mark + "'"
	}
	return s.mark + " = " + mark
}

// someRows draws the condition under which a trigger acts.
func (s site) someRows(t *rapid.T, event string) string {
	condition := s.marked(pick(t, s.marks...))
	if s.owned && event == "UPDATE" {
		condition += " AND " + s.same("owner_id")
	}
	return condition
}

func (s site) same(column string) string {
	operator := map[string]string{dbtest.SQLite: "IS", dbtest.Postgres: "IS NOT DISTINCT FROM", dbtest.MySQL: "<=>"}[s.server]
	return fmt.Sprintf("NEW.%s %s OLD.%[1]s", column, operator)
}

// trigger runs the statement for each row that meets the condition.
func (s site) trigger(timing, event, condition, statement string) obstacle {
	o := obstacle{table: s.name, undo: []string{"DROP TRIGGER " + s.id}}
	row, instant := "NEW", "'2020-01-01 00:00:00'"
	if event == "DELETE" {
		row = "OLD"
	}
	head := fmt.Sprintf("CREATE TRIGGER %s %s %s ON %s FOR EACH ROW", s.id, timing, event, s.name)
	switch s.server {
	case dbtest.SQLite:
		o.install = []string{fmt.Sprintf("%s WHEN %s BEGIN %s; END", head, condition, statement)}
	case dbtest.MySQL:
		o.install = []string{fmt.Sprintf("%s IF %s THEN %s; END IF", head, condition, statement)}
	default:
		instant += "::timestamptz"
		o.install = []string{
			fmt.Sprintf("CREATE FUNCTION %s() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN IF %s THEN %s; END IF; RETURN %s; END $$", s.id, condition, statement, row),
			head + " EXECUTE FUNCTION " + s.id + "()",
		}
		o.undo = []string{"DROP FUNCTION " + s.id + " CASCADE"}
	}
	o.install[0] = strings.NewReplacer("ROW.", row+".", someTime, instant).Replace(o.install[0])
	return o
}

// skipping draws a trigger that passes over some rows. MySQL has none.
func skipping(t *rapid.T, s site) obstacle {
	event := pick(t, "INSERT", "UPDATE", "UPDATE", "DELETE")
	skip := map[string]string{dbtest.SQLite: "SELECT RAISE(IGNORE)", dbtest.Postgres: "RETURN NULL"}[s.server]
	o := s.trigger("BEFORE", event, s.someRows(t, event), skip)
	o.harmful = true
	return o
}

// changing draws a trigger that stores another value in a deciding column of some rows:
// on insert, on any update, on an update of that column, or by keeping the old value.
func changing(t *rapid.T, s site) obstacle {
	if len(s.changes) == 0 {
		return auditing(t, s)
	}
	column, event := pick(t, slices.Sorted(maps.Keys(s.changes))...), pick(t, "INSERT", "UPDATE", "UPDATE")
	if column == s.free {
		event = "UPDATE"
	}
	value, condition := s.changes[column], s.someRows(t, event)
	if event == "UPDATE" && (column == s.free || !oneIn(t, 3)) {
		condition += " AND NOT (" + s.same(column) + ")"
		value = pick(t, value, "OLD."+column)
	}

	var o obstacle
	switch s.server {
	case dbtest.SQLite:
		var key []string
		for _, part := range s.key {
			key = append(key, part+" = NEW."+part)
		}
		o = s.trigger("AFTER", event, condition, fmt.Sprintf("UPDATE %s SET %s = %s WHERE %s", s.name, column, value, strings.Join(key, " AND ")))
	case dbtest.MySQL:
		o = s.trigger("BEFORE", event, condition, "SET NEW."+column+" = "+value)
	default:
		o = s.trigger("BEFORE", event, condition, "NEW."+column+" := "+value)
	}
	o.harmful = true
	return o
}

// guarding draws a PostgreSQL policy that lets all rows be read and created, and only some be changed.
func guarding(t *rapid.T, s site) obstacle {
	mark := pick(t, s.marks...)
	o := s.policies("NOT (" + strings.ReplaceAll(s.marked(mark), "ROW.", "") + ")")
	o.harmful, o.hides = true, mark
	return o
}

func (s site) policies(writable string) obstacle {
	on := fmt.Sprintf("POLICY %s_%%s ON %s", s.id, s.name)
	all, updates, deletes := fmt.Sprintf(on, "all"), fmt.Sprintf(on, "update"), fmt.Sprintf(on, "delete")
	return obstacle{
		table: s.name, policy: true,
		install: []string{
			"ALTER TABLE " + s.name + " ENABLE ROW LEVEL SECURITY",
			"CREATE " + all + " USING (true)",
			"CREATE " + updates + " AS RESTRICTIVE FOR UPDATE USING (" + writable + ") WITH CHECK (true)",
			"CREATE " + deletes + " AS RESTRICTIVE FOR DELETE USING (" + writable + ")",
		},
		undo: []string{"DROP " + all, "DROP " + updates, "DROP " + deletes, "ALTER TABLE " + s.name + " DISABLE ROW LEVEL SECURITY"},
	}
}

// auditing draws a trigger that notes each write in another table.
func auditing(t *rapid.T, s site) obstacle {
	event, condition := pick(t, "INSERT", "UPDATE", "DELETE"), "1 = 1"
	if s.owned && event == "UPDATE" {
		condition = s.same("owner_id")
	}
	return s.trigger(pick(t, "BEFORE", "AFTER"), event, condition, "INSERT INTO audits (event) VALUES ('"+event+" "+s.name+"')")
}

// harmless draws an obstacle that stores every row as the statement says.
func harmless(t *rapid.T, s site) obstacle {
	if s.server != dbtest.Postgres || oneIn(t, 3) {
		return auditing(t, s)
	}
	if oneIn(t, 3) {
		return s.policies("true")
	}
	return obstacle{
		table:   s.name,
		install: []string{"CREATE TRIGGER " + s.id + " BEFORE UPDATE ON " + s.name + " FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()"},
		undo:    []string{"DROP TRIGGER " + s.id + " ON " + s.name},
	}
}
