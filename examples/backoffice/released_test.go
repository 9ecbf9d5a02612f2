package main

import (
	"database/sql"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/admin"
)

func TestADatabaseOfTheFirstReleaseKeepsWorking(t *testing.T) {
	file := filepath.Join(t.TempDir(), "released.db")
	dump, err := os.ReadFile("testdata/released.sql")
	require.NoError(t, err)
	released, err := sql.Open(sqliteDriver, file)
	require.NoError(t, err)
	_, err = released.Exec(string(dump))
	require.NoError(t, err)
	require.NoError(t, released.Close())

	s := newTestSite(t, openSQLite(file))
	s.advance(365 * 24 * time.Hour) // Past all that the dump holds but its schedule.
	password, err := s.CreateAccount(s.DB, &admin.Account{Name: "new", Role: "admin"})
	require.NoError(t, err)
	s.passwords = map[string]string{"new": password}
	c := s.as("new")

	require.Equal(t, "1 2 4 5 6 7 8 9 10 11", c.get("/admin/article/list").ids())
	s.changesNothing(func() { c.submit("/admin/tag/7/edit", nil).follow() })
	c.submit(editPotatoes, url.Values{"Title.en": {"Potatoes"}}).follow()
	require.Equal(t, "Potatoes", s.visitor().get("/en/spuds").is(http.StatusOK).text("h1"))
	require.Equal(t, "new", s.article(2).UpdatedBy)

	c.post("/admin/section/1/delete", "").follow()
	c.post("/admin/section/1/restore", "").follow()
	c.post("/admin/article/3/restore", "").follow()
	require.Equal(t, "1 2 3 4", c.get("/admin/section/1/article/list").ids())
	require.Equal(t, "Will be deleted on 2030-01-01 00:00", c.get("/admin/article/list").text("tbody .warning"))
}
