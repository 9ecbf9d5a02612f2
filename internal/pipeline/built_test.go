package pipeline_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

// buildOwnSQL has callbacks write each create, update and delete of the table by hand.
func buildOwnSQL(t *testing.T, db *dbtest.DB, table string) {
	t.Helper()
	build := func(sql string) func(*gorm.DB) {
		return func(db *gorm.DB) {
			db.Statement.SQL.WriteString(sql)
			db.Statement.AddClause(clause.Where{Exprs: []clause.Expression{gorm.Expr("1 = 1"), gorm.Expr("2 = 2")}})
		}
	}
	callbacks := db.Callback()
	require.NoError(t, errors.Join(
		callbacks.Create().Before("gorm:create").Register("own",
			build("INSERT INTO "+table+" (name) VALUES ('created')")),
		callbacks.Update().Before("gorm:update").Register("own",
			build("UPDATE "+table+" SET name = 'updated' WHERE id = 1")),
		callbacks.Delete().Before("gorm:delete").Register("own",
			build("UPDATE "+table+" SET name = 'deleted' WHERE id = 1")),
	))
}

func TestACallbacksOwnSQLRunsAsInPlainGORMOnAnUntaggedModel(t *testing.T) {
	type Memo struct {
		gorm.Model
		Name string
	}
	dbtest.Each(t, func(t *testing.T, plain *dbtest.DB) {
		plain.Setup([]any{&Memo{}})
		db := plain.Reopen(&gorm.Config{}).With(softdelete.New())
		buildOwnSQL(t, plain, "memos")
		buildOwnSQL(t, db, "memos")
		statements := func(db *dbtest.DB) []string {
			return db.Statements(func() {
				dbtest.OK(t, db.Create(&Memo{Name: "a"}))
				dbtest.OK(t, db.Model(&Memo{}).Where("id = 1").Update("name", "b"))
				dbtest.OK(t, db.Delete(&Memo{}, 1))
			})
		}
		assert.Equal(t, statements(plain), statements(db))
		require.ErrorIs(t, softdelete.Restore(db.DB, &Memo{}, 1).Error, softdelete.ErrUnsupported)
	})
}

func TestACallbacksOwnSQLIsRefusedOnATaggedModel(t *testing.T) {
	type Memo struct {
		gorm.Model
		Name string
		Slug string `gorm:"size:50" sluggable:"from:Name"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(softdelete.New(), sluggable.New()).Setup([]any{&Memo{}}, sluggable.Migrate)
		dbtest.OK(t, db.Create(&Memo{Name: "a"}))
		buildOwnSQL(t, db, "memos")
		for _, result := range []*gorm.DB{
			db.Create(&Memo{Name: "b"}), db.Model(&Memo{}).Where("id = 1").Update("name", "b"), db.Delete(&Memo{}, 1),
		} {
			require.ErrorIs(t, result.Error, softdelete.ErrUnsupported)
		}
		var names []string
		dbtest.OK(t, db.Model(&Memo{}).Pluck("name", &names))
		assert.Equal(t, []string{"a"}, names)
	})
}
