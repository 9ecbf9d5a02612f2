package dialect

import (
	"math"
	"strconv"
	"strings"

	"gorm.io/gorm/clause"
)

// PostgreSQL's locks are advisory: the table's OID and a number. Number 0 is
// the gate, held shared with any name and exclusively for the whole table.
//
// The server's lock memory is small, so a transaction-local setting counts the
// requests. It is -1 once the whole table is held.
const (
	// These two turn a table's quoted name, between them, into its OID.
	beforeName, afterName = "CAST(CAST(CAST(CAST(", " AS text) AS regclass) AS oid) AS int)"

	tableID   = beforeName + "@table" + afterName
	requested = "CAST(COALESCE(NULLIF(current_setting(@counter, true), ''), '0') AS int)"
	isFrozen  = "current_setting('transaction_isolation') IN ('repeatable read', 'serializable')"

	waitForName = "CASE n WHEN 0 THEN pg_advisory_xact_lock_shared(" + tableID + ", n) ELSE pg_advisory_xact_lock(" + tableID + ", n) END IS NOT NULL"
	tryName     = "CASE n WHEN 0 THEN pg_try_advisory_xact_lock_shared(" + tableID + ", n) ELSE pg_try_advisory_xact_lock(" + tableID + ", n) END"
	eachName    = "), true), CAST(set_config(@counter, CAST(" + requested + " + count(*) AS text), true) AS int), " + isFrozen +
		" FROM unnest(CAST(CAST(@numbers AS text) AS int[])) AS n WHERE " + requested + " >= 0"

	// heldBudget is how many locks a transaction gathers before it trades up
	// to the whole table.
	heldBudget = 500
)

func lockAdvisory(c Conn, request LockRequest) (Grant, error) {
	if request.Whole {
		if request.NoWait {
			return Grant{Refused: true}, nil
		}
		return counted(c, request.Table).whole()
	}
	numbers := lockNumbers(request.Names, math.MaxInt32)
	for i := range numbers {
		numbers[i]++
	}
	if request.First {
		table := c.DB.Statement.Quote(request.Table)
		if rows, err := c.Exec(firstLocks(table, numbers, request.NoWait)); rows > 0 || err != nil {
			return Grant{}, err
		}
	}
	l := counted(c, request.Table)
	list := []string{"0"}
	for _, n := range numbers {
		list = append(list, strconv.FormatInt(n, 10))
	}
	l.vars["numbers"] = "{" + strings.Join(list, ",") + "}"
	return l.names(request.NoWait)
}

// firstLocks takes the gate and the numbers, and leaves them out of the count.
// It has one row if they are granted and the sight is Fresh. As no more is read
// from it, it can be run by Exec, which saves database/sql a goroutine.
func firstLocks(table string, numbers []int64, noWait bool) clause.Expression {
	begin, take, and, end := "SELECT ", "pg_advisory_xact_lock", ", ", " WHERE NOT "+isFrozen
	if noWait {
		begin, take, and, end = "SELECT WHERE ", "pg_try_advisory_xact_lock", " AND ", " AND NOT "+isFrozen
	}
	return SQL(func(b clause.Builder) {
		call := func(variant string) {
			Write(b, take)
			Write(b, variant)
			Write(b, "("+beforeName)
			b.AddVar(b, table)
			Write(b, afterName+", ")
		}
		Write(b, begin)
		call("_shared")
		Write(b, "0)")
		for _, n := range numbers {
			Write(b, and)
			call("")
			b.AddVar(b, n)
			Write(b, ")")
		}
		Write(b, end)
	})
}

// advisory takes locks and counts them.
type advisory struct {
	conn Conn
	vars map[string]any
}

func counted(c Conn, table string) advisory {
	return advisory{c, map[string]any{
		"table":   c.DB.Statement.Quote(table),
		"counter": "behaviors.locks_" + strconv.FormatUint(hash(table), 36),
	}}
}

func (l advisory) scan(query string, dest ...any) error {
	return l.conn.Scan(clause.NamedExpr{SQL: query, Vars: []any{l.vars}}, dest...)
}

func (l advisory) names(noWait bool) (Grant, error) {
	take := waitForName
	if noWait {
		take = tryName
	}
	var granted, frozen bool
	var count int
	if err := l.scan("SELECT COALESCE(bool_and("+take+eachName, &granted, &count, &frozen); err != nil {
		return Grant{}, err
	}
	if count > heldBudget && !noWait {
		// The count includes repeats, so ask the server what is really held.
		err := l.scan("SELECT count(*), set_config(@counter, '0', true) FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()", &count, new(string))
		if err != nil {
			return Grant{}, err
		}
		if count > heldBudget {
			return l.whole()
		}
	}
	return Grant{Refused: !granted || count > heldBudget, Whole: count < 0, Sight: sight(frozen)}, nil
}

func (l advisory) whole() (Grant, error) {
	var frozen bool
	err := l.scan("SELECT pg_advisory_xact_lock("+tableID+", 0) IS NULL, set_config(@counter, '-1', true), "+isFrozen, new(bool), new(string), &frozen)
	return Grant{Whole: true, Sight: sight(frozen)}, err
}

func sight(frozen bool) Sight {
	if frozen {
		return Frozen
	}
	return Fresh
}
