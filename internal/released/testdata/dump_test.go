package released_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// fillMagazine stores the rows that all formats have.
func fillMagazine(t *testing.T, db *dbtest.DB) {
	news := &Section{Name: "Old news", Code: "n", Articles: []*Article{{Title: "Size"}, {Title: "Gone"}, {Title: "Size"}, {Title: "50% 'off'?", Status: "published"}}}
	attic := &Section{Name: "Attic", Code: "a", Articles: []*Article{{Title: "Dust"}, {Title: "Moth"}}}
	dbtest.OK(t, db.Create([]*Section{news, attic}))
	tags := []Tag{{Name: "x"}, {Name: "y"}, {Name: "z"}}
	dbtest.OK(t, db.Create(tags))
	require.NoError(t, sortable.Replace(db.DB, news.Articles[0], "Tags", []Tag{tags[2], tags[0]}))
	dbtest.OK(t, db.Delete(attic.Articles[1]))

	db.Clock.Set(dbtest.T2)
	dbtest.OK(t, db.Model(&Section{ID: news.ID}).Update("name", "News"))
	require.NoError(t, translatable.Set(db.DB, news, "de", translatable.Values{"Name": "Neues"}))
	require.NoError(t, translatable.SetAll(db.DB, news.Articles[0], translatable.Translations{"de": {"Title": "Größe"}, "fr": {"Title": "Taille"}}))
	dbtest.OK(t, db.Delete(news.Articles[1]))
	require.NoError(t, sortable.MoveToTop(db.DB, news.Articles[3]))
	dbtest.OK(t, db.Delete(attic))
}

func writeDump(t *testing.T, db *dbtest.DB) {
	require.NoError(t, os.WriteFile(os.Getenv("DUMPS")+"/"+db.Server+".sql", []byte(dump(t, db)), 0o644))
}

// dump leaves out comments, the client's own commands, and the schema's name.
func dump(t *testing.T, db *dbtest.DB) string {
	name := regexp.MustCompile(`test_[a-z0-9]{26}`).FindString(db.DSN)
	file, _, _ := strings.Cut(db.DSN, "?")
	command := map[string][]string{
		dbtest.SQLite:   {"sqlite3", file, ".dump"},
		dbtest.Postgres: {"pg_dump", "--inserts", "--no-owner", "--no-privileges", "-n", name, os.Getenv("POSTGRES_DSN")},
		dbtest.MySQL:    {"mariadb-dump", "--compact", "--complete-insert", name},
	}[db.Server]
	out, err := exec.Command(command[0], command[1:]...).Output()
	require.NoError(t, err)
	text := regexp.MustCompile(`(?m)^(--|\\|SET [a-z]|CREATE SCHEMA|SELECT pg_catalog.set_config|/\*M!).*\n|^\n`).ReplaceAllString(string(out), "")
	return regexp.MustCompile(`test_[a-z0-9]{26}\.`).ReplaceAllString(text, "")
}
