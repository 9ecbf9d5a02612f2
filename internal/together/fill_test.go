package together_test

import (
	"fmt"
	"testing"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
)

// fillPosts stores, in SQL, that many drafts and a fifth more to keep, dealt out to
// the lists. Every sixth row of a list is one to keep, so a delete of the drafts leaves gaps.
func fillPosts(t testing.TB, db *dbtest.DB, drafts, lists int) {
	t.Helper()
	db.With(allFive()...).Setup([]any{&Post{}}, migrations...)
	join, divide := "? || n", "/"
	if db.Server == dbtest.MySQL {
		join, divide = "CONCAT(?, n)", "DIV"
	}
	dbtest.OK(t, db.Exec(fmt.Sprintf(`INSERT INTO posts (id, list_id, position, title, slug, status, created_at, updated_at)
		WITH RECURSIVE thousand (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM thousand WHERE n < 999)
		SELECT n + 1, n %% %[1]d, n %[2]s %[1]d, %[3]s, %[3]s, CASE (n %[2]s %[1]d) %% 6 WHEN 3 THEN 'keep' ELSE 'draft' END, ?, ?
		FROM (SELECT high.n * 1000 + low.n AS n FROM thousand high, thousand low WHERE high.n < %[4]d) numbers`,
		lists, divide, join, drafts*6/5/1000), "P", "p", dbtest.T1, dbtest.T1))
	if db.Server == dbtest.Postgres {
		dbtest.OK(t, db.Exec("ANALYZE posts"))
	}
}
