package tenants_test

import (
	"database/sql"
	"errors"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// Shop is a parent that its offers know by a unique column that is not its key.
type Shop struct {
	ID       uint
	TenantID uint    `gorm:"index"`
	Code     string  `gorm:"size:20;uniqueIndex"`
	Offers   []Offer `gorm:"foreignKey:ShopCode;references:Code" softdelete:"cascade"`
	timestampable.Timestamps
	softdelete.Deletable
}

type Offer struct {
	ID       uint
	TenantID uint   `gorm:"index"`
	ShopCode string `gorm:"size:20"`
	Shop     *Shop  `gorm:"foreignKey:ShopCode;references:Code" timestampable:"touch"`
	Views    int
	softdelete.Deletable
}

// Term has an indexed translation.
type Term struct {
	ID       uint
	TenantID uint    `gorm:"index"`
	Title    string  `gorm:"size:40;index" translatable:"true;indexed"`
	Note     *string `gorm:"size:40" translatable:"true"`
}

// fillShops gives tenant 1 most rows of each table, and tenant 2 one in their midst.
func fillShops(t *testing.T, db *dbtest.DB, n uint) {
	t.Helper()
	db.Empty("offers", "shops", "terms")
	for id := uint(1); id <= n; id++ {
		tenant, code := uint(1), word(int(id))
		if id == n/2 {
			tenant = 2
		}
		offers := []Offer{{ID: id, TenantID: tenant}}
		dbtest.OK(t, db.Create(&Shop{ID: id, TenantID: tenant, Code: code, Offers: offers}))
		term := Term{ID: id, TenantID: tenant, Title: code, Note: &code}
		dbtest.OK(t, db.Clauses(translatable.In("de")).Create(&term))
	}
	if db.Server == dbtest.MySQL {
		dbtest.OK(t, db.Exec("ANALYZE TABLE shops, offers, terms, term_translations, term_translation_index"))
	}
}

// A planner is tempted to scan for most of a small table, and a scan can wait for a row that it does not match.
func TestAWriteOfMostOfASmallTableWaitsForNoOtherTenant(t *testing.T) {
	own := func(db *gorm.DB, model any) *gorm.DB { return db.Model(model).Where("tenant_id = 1") }
	german := translatable.In("de")
	inGerman := func(db *gorm.DB) *gorm.DB { return own(db, &Term{}).Clauses(german) }
	for name, write := range map[string]func(*gorm.DB) error{
		"a touch":         func(db *gorm.DB) error { return own(db, &Offer{}).Update("views", 1).Error },
		"a cascade":       func(db *gorm.DB) error { return own(db, &Shop{}).Delete(&Shop{}).Error },
		"an indexed text": func(db *gorm.DB) error { return own(db, &Term{}).Update("title", "x").Error },
		"its translation": func(db *gorm.DB) error { return inGerman(db).Update("title", "y").Error },
		"an emptied text": func(db *gorm.DB) error { return inGerman(db).Update("note", nil).Error },
	} {
		t.Run(name, func(t *testing.T) {
			eachServer(t, func(t *testing.T, db *dbtest.DB) {
				db.Setup([]any{&Shop{}, &Offer{}, &Term{}}, migrations...)
				for _, n := range []uint{4, 30} {
					hold := func(tx *gorm.DB) error {
						return errors.Join(
							tx.Model(&Offer{ID: n / 2}).Update("views", 7).Error,
							tx.Model(&Term{ID: n / 2}).Update("title", "held").Error,
							tx.Model(&Term{ID: n / 2}).Clauses(german).Update("title", "belegt").Error,
						)
					}
					fillShops(t, db, n)
					whileOpen(t, db, hold, write)
					fillShops(t, db, n)
					whileOpen(t, db, hold, func(db *gorm.DB) error {
						return db.Transaction(write, &sql.TxOptions{Isolation: sql.LevelReadCommitted})
					})
				}
				require.NoError(t, translatable.Check(db.DB, &Term{}))
			})
		})
	}
}
