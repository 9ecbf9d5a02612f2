package together_test

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func TestRoundTripsOnPostgreSQL(t *testing.T) {
	server := dbtest.New(t, dbtest.Postgres).With(allFive()...).Setup([]any{&Post{}}, migrations...)
	var sent []string
	pool, dialector, err := tapped(dbtest.Postgres, server.DSN, func(_ context.Context, statement string) error {
		sent = append(sent, statement)
		return nil
	})
	require.NoError(t, err)
	defer pool.Close()
	db, err := gorm.Open(dialector)
	require.NoError(t, err)
	for _, plugin := range allFive() {
		require.NoError(t, db.Use(plugin))
	}
	setAll := func(text string, locales ...string) func(*Post) error {
		return func(post *Post) error {
			all := translatable.Translations{}
			for _, locale := range locales {
				all[locale] = translatable.Values{"Title": text + locale + post.Status}
			}
			return translatable.SetAll(db, post, all)
		}
	}
	for round, name := range []string{"first", "second"} {
		post := &Post{Title: "Made " + name, Status: name}
		for _, step := range []struct {
			name  string
			trips int
			run   func(*Post) error
		}{
			{"Create", 5, func(post *Post) error { return db.Create(post).Error }},
			{"Create of another", 5, func(*Post) error { return db.Create(&Post{Title: "Other " + name}).Error }},
			{"Rename", 8, func(post *Post) error { return db.Model(post).Update("title", "Renamed "+name).Error }},
			{"MoveDown", 7, func(post *Post) error { return sortable.MoveDown(db, post) }},
			{"MoveToTop", 7, func(post *Post) error { return sortable.MoveToTop(db, post) }},
			{"SetAll of 3 locales", 10, setAll("Three ", "en", "de", "fr")},
			{"SetAll of 6 locales", 10, setAll("Six ", "en", "de", "de-AT", "fr", "it", "es")},
			{"SetAll that takes old slugs back", 11, setAll("Three ", "en", "de", "fr")},
			{"Soft delete", 7, func(post *Post) error { return db.Delete(post).Error }},
		} {
			sent = nil
			require.NoError(t, step.run(post), step.name)
			if all := strings.Join(sent, "\n"); round > 0 {
				assert.Len(t, sent, step.trips, "%s:\n%s", step.name, all)
				assert.NotContains(t, all, "pg_", step.name)
			}
		}
	}
}
