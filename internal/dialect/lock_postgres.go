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
	tableID   = "CAST(CAST(CAST(CAST(@table AS text) AS regclass) AS oid) AS int)"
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
	l := advisory{c, map[string]any{
		"table":   c.DB.Statement.Quote(request.Table),
		"counter": "behaviors.locks_" + strconv.FormatUint(hash(request.Table), 36),
	}}
	if request.Whole || len(request.Names) > manyNames {
		if request.NoWait {
			return Grant{Refused: true}, nil
		}
		return l.whole()
	}
	numbers := []string{"0"}
	for _, n := range lockNumbers(request.Names, math.MaxInt32) {
		numbers = append(numbers, strconv.FormatInt(n+1, 10))
	}
	l.vars["numbers"] = "{" + strings.Join(numbers, ",") + "}"
	return l.names(request.NoWait)
}

type advisory struct {
	conn Conn
	vars map[string]any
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
