package dialect

import "regexp"

// IsUnsafeUpdate reports whether MySQL's sql_safe_updates has refused a statement, which has then changed nothing.
func IsUnsafeUpdate(err error) bool { return isMySQLError(err, 1175) }

var leadingVerb = regexp.MustCompile(`^(UPDATE|DELETE) `)

// WithoutSafeUpdates turns sql_safe_updates off for one statement.
// MariaDB runs the first comment, and MySQL the second.
func WithoutSafeUpdates(statement string) string {
	const exempt = "/*M! SET STATEMENT sql_safe_updates=0 FOR */ $1 /*+ SET_VAR(sql_safe_updates=0) */ "
	return leadingVerb.ReplaceAllString(statement, exempt)
}
