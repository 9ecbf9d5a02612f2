package dbtest_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
)

func TestATestOfAServerThatNoDSNNamesIsSkipped(t *testing.T) {
	t.Setenv("POSTGRES_DSN", "")
	t.Setenv("MYSQL_DSN", " ")
	require.Equal(t, []string{dbtest.SQLite}, dbtest.Servers())
	for _, server := range []string{dbtest.Postgres, dbtest.MySQL} {
		t.Run(server, func(t *testing.T) {
			dbtest.New(t, server)
			t.Error("the test has reached a server")
		})
	}
}
