package translatable_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/writeforms"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type (
	values = translatable.Values
	stored = translatable.Translations
)

type Article struct {
	ID      uint
	OwnerID *uint
	Title   string  `gorm:"size:200;index" translatable:"true"`
	Body    *string `translatable:"true"`
	Views   int
}

func setup(db *dbtest.DB, models ...any) {
	if len(models) == 0 {
		models = []any{&writeforms.Owner[Article]{}, &Article{}}
	}
	db.With(translatable.New("en")).Setup(models, translatable.Migrate)
}

func in(db *dbtest.DB, locale string) *gorm.DB {
	return db.WithContext(translatable.WithLocale(context.Background(), locale))
}

func ptr[T any](value T) *T { return &value }

// create stores a row in the default locale, with translations.
func create[T any](t *testing.T, db *dbtest.DB, row T, translations stored) *T {
	t.Helper()
	dbtest.OK(t, db.Create(&row))
	if len(translations) > 0 {
		require.NoError(t, translatable.SetAll(db.DB, &row, translations))
	}
	return &row
}

func load[T any](t *testing.T, db *gorm.DB, id uint) *T {
	t.Helper()
	var row T
	dbtest.OK(t, db.First(&row, id))
	return &row
}

func all(t *testing.T, db *dbtest.DB, row any) stored {
	t.Helper()
	translations, err := translatable.All(db.DB, row)
	require.NoError(t, err)
	return translations
}

func pluck[T any](t *testing.T, db *gorm.DB, column string) []T {
	t.Helper()
	found := []T{}
	dbtest.OK(t, db.Pluck(column, &found))
	return found
}

func count(t *testing.T, db *gorm.DB) int {
	t.Helper()
	var n int64
	dbtest.OK(t, db.Count(&n))
	return int(n)
}
