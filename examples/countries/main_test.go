package main

import (
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
)

func TestTheDemoShowsAllFiveBehaviorsAndCanRunAgain(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		dsn := db.DSN
		if db.Server == dbtest.SQLite {
			dsn = ""
		}
		require.NoError(t, run(dsn, io.Discard))
		var out strings.Builder
		require.NoError(t, run(dsn, &out))

		text := regexp.MustCompile(`\d\d:\d\d:\d\d`).ReplaceAllString(strings.Join(strings.Fields(out.String()), " "), "NOW")
		for _, want := range []string{
			"countries of Unicode CLDR in 5 languages, on " + db.Server,
			"en austria Austria de oesterreich Österreich ru avstriia Австрия",
			"DE Deutschland EE Estland FI Finnland GR Griechenland IE Irland",
			"de-CH Grossbritannien Österreich de Vereinigtes Königreich Österreich fr United Kingdom Austria",
			"/de/austria 301 /de/oesterreich /de/oesterreich 200 Österreich",
			"0 Austria austria NOW 1 Åland Islands aland-islands - 2 Andorra andorra - 3 Belarus",
			"place position name slug moved at 0 Austria austria NOW 1 Åland Islands aland-islands - 2 Albania albania - 3 Andorra",
		} {
			assert.Contains(t, text, want)
		}
	})
}

func TestAnUnknownDSNIsExplained(t *testing.T) {
	require.ErrorContains(t, run("nonsense", io.Discard), "neither PostgreSQL's")
}
