package tenants_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

const writers = 4

// onOwnTenants has each writer commit so many transactions, with no retry.
func onOwnTenants(t *testing.T, db *dbtest.DB, rounds int, work func(tx *gorm.DB, tenant uint) error) {
	t.Helper()
	dbtest.Writers(t, writers, func(writer int) (err error) {
		for round := 0; round < rounds && err == nil; round++ {
			err = db.Transaction(func(tx *gorm.DB) error { return work(tx, uint(1+writer)) })
		}
		return err
	})
	requireSound(t, db)
}

func createAndTranslate(tx *gorm.DB, tenant uint) error {
	article := Article{TenantID: tenant, Title: "Size"}
	if err := tx.Create(&article).Error; err != nil {
		return err
	}
	return translatable.SetAll(tx, &article, translatable.Translations{"de": {"Title": "Größe"}, "fr": {"Title": "Taille"}})
}

// writeInManyWays is a tenant's ordinary work.
func writeInManyWays(tenant uint) func(*gorm.DB) error {
	return func(db *gorm.DB) error {
		first, second := Article{TenantID: tenant, Title: word(1)}, Article{TenantID: tenant, Title: word(1)}
		return errors.Join(
			db.Create(&first).Error,
			db.Transaction(func(tx *gorm.DB) error { return errors.Join(tx.Create(&second).Error, createAndTranslate(tx, tenant)) }),
			sortable.MoveToTop(db, &second),
			db.Model(&first).Update("title", word(2)).Error,
			db.Delete(&second).Error,
		)
	}
}

func TestCreateThenSetAll(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		onOwnTenants(t, db, 10, createAndTranslate)
		require.Equal(t, 2*10*writers, count(t, db, "article_translations"))
	})
}

func TestCreateThenABatch(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		onOwnTenants(t, db, 10, func(tx *gorm.DB, tenant uint) error {
			return errors.Join(tx.Create(&Article{TenantID: tenant, Title: "First"}).Error, tx.Create(articles(tenant, 20)).Error)
		})
		require.Equal(t, 21*10*writers, count(t, db, "articles"))
	})
}

func TestSixHundredCreatesInOneTransaction(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		onOwnTenants(t, db, 1, func(tx *gorm.DB, tenant uint) (err error) {
			for i := 0; i < 600 && err == nil; i++ {
				err = tx.Create(&Article{TenantID: tenant, Title: word(i)}).Error
			}
			return err
		})
		require.Equal(t, 600*writers, count(t, db, "articles"))
	})
}

func importBesideOtherTenants(t *testing.T, db *dbtest.DB, rows int) {
	t.Helper()
	whileOpen(t, db,
		func(tx *gorm.DB) error { return tx.Create(articles(2, rows)).Error },
		func(db *gorm.DB) error { return errors.Join(writeInManyWays(1)(db), writeInManyWays(3)(db)) },
	)
	require.Equal(t, rows+6, count(t, db, "articles"))
	requireSound(t, db)
}

func TestAnOpenImportHoldsUpNoOtherTenant(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) { importBesideOtherTenants(t, db, 20) })
}

func TestAnOpenImportHoldsUpNoOtherTitle(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		posts := make([]Post, 1000)
		for i := range posts {
			posts[i].Title = word(2 * i)
		}
		whileOpen(t, db, func(tx *gorm.DB) error { return tx.Create(posts).Error }, func(db *gorm.DB) (err error) {
			for i := 0; i < 100 && err == nil; i++ {
				err = db.Create(&Post{Title: word(1 + 2*i)}).Error
			}
			return err
		})
		require.Equal(t, 1100, count(t, db, "posts WHERE slug = title"))
	})
}

func TestAThousandOpenListsHoldUpNoOther(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		rows := articles(0, 1000)
		for i := range rows {
			rows[i].TenantID = uint(2 + 2*i)
		}
		whileOpen(t, db, func(tx *gorm.DB) error { return tx.Create(rows).Error }, func(db *gorm.DB) (err error) {
			for tenant := uint(1); tenant < 20 && err == nil; tenant += 2 {
				err = writeInManyWays(tenant)(db)
			}
			return err
		})
		requireSound(t, db)
	})
}

// A planner is tempted to scan for most of a table's keys.
func TestAnOpenWriteOfMostOfATableHoldsUpNoOtherTenant(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		most, few := articles(1, 60), articles(2, 3)
		dbtest.OK(t, db.Create(few))
		dbtest.OK(t, db.Create(most))
		for _, write := range []func(tx *gorm.DB) error{
			func(tx *gorm.DB) error { return sortable.MoveToTop(tx, &most[59]) },
			func(tx *gorm.DB) error {
				return tx.Create(&Article{TenantID: 1, Title: "First", Position: sortable.At(0)}).Error
			},
			func(tx *gorm.DB) error { return tx.Model(&most).Update("views", 1).Error },
			func(tx *gorm.DB) error { return tx.Delete(&most).Error },
		} {
			whileOpen(t, db, write, func(db *gorm.DB) error { return db.Model(&few).Update("views", gorm.Expr("views + 1")).Error })
		}
		requireSound(t, db)
	})
}

func TestAnOpenTreeHoldsUpNoOther(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		grow := func(tenant uint) func(*gorm.DB) error {
			return func(db *gorm.DB) error {
				root, other := &Page{TenantID: tenant, Title: "Docs"}, &Page{TenantID: tenant, Title: "Blog"}
				if err := db.Create([]*Page{root, other}).Error; err != nil {
					return err
				}
				return errors.Join(
					db.Create(&Page{TenantID: tenant, ParentID: &root.ID, Title: "Tax"}).Error,
					db.Model(root).Update("title", "Help").Error,
					db.Model(root).Update("parent_id", other.ID).Error,
				)
			}
		}
		whileOpen(t, db, grow(2), func(db *gorm.DB) error { return errors.Join(grow(1)(db), db.Transaction(grow(3))) })
		require.Equal(t, 3, count(t, db, "pages WHERE slug = 'blog/help/tax'"))
	})
}

// Song is in two lists of one group, which share a lock.
type Song struct {
	ID       uint
	TenantID uint
	Track    sortable.Position `sortable:"position;group:TenantID"`
	Rank     sortable.Position `sortable:"position;group:TenantID;sparse"`
}

func TestTwoOpenListsOfOneGroupHoldUpNoOtherTenant(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		db = db.Setup([]any{&Song{}}, sortable.Migrate)
		create := func(tenant uint) func(*gorm.DB) error {
			return func(db *gorm.DB) error { return db.Create(&Song{TenantID: tenant}).Error }
		}
		whileOpen(t, db, create(1), inTransaction(create(2)))
		require.Equal(t, 2, count(t, db, "songs WHERE track = 0"))
	})
}
