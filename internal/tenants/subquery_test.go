package tenants_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// Hooked is an Article whose writes cannot start again, as its hook may have written.
type Hooked Article

func (Hooked) TableName() string          { return "articles" }
func (*Hooked) BeforeSave(*gorm.DB) error { return nil }

// Under innodb_snapshot_isolation, a statement that has read one table fails where it
// then waits for a row of another, even at READ COMMITTED.
func TestWritesThatReadOtherTablesNeedNoRetry(t *testing.T) {
	t.Parallel()
	const rounds, inFirstBoard = 25, "tenant_id IN (SELECT tenant_id FROM boards WHERE id = 1)"
	oneMore := gorm.Expr("views + 1")
	german := func(db *gorm.DB) *gorm.DB { return db.Clauses(translatable.In("de")) }
	for name, write := range map[string]func(db *gorm.DB) *gorm.DB{
		"a translated condition": func(db *gorm.DB) *gorm.DB {
			return german(db).Model(&Hooked{}).Where("title <> ''").Update("views", oneMore)
		},
		"a translated expression": func(db *gorm.DB) *gorm.DB {
			return german(db).Model(&Hooked{}).Where("tenant_id = 1").Update("views", gorm.Expr("views + SIGN(LENGTH(title))"))
		},
		"a subquery": func(db *gorm.DB) *gorm.DB {
			return db.Model(&Hooked{}).Where(inFirstBoard).Update("views", oneMore)
		},
		"a subquery as the value": func(db *gorm.DB) *gorm.DB {
			return db.Model(&Hooked{}).Where("tenant_id = 1").Update("views", gorm.Expr("views + (SELECT COUNT(*) FROM boards)"))
		},
		"a subquery in a write that reads no rows first": func(db *gorm.DB) *gorm.DB {
			return db.Model(&Article{}).Where(inFirstBoard).UpdateColumn("views", oneMore)
		},
		"an upsert": func(db *gorm.DB) *gorm.DB {
			set := clause.Assignments(map[string]any{"views": gorm.Expr("articles.views + SIGN(LENGTH(articles.title))")})
			return german(db).Clauses(clause.OnConflict{Columns: []clause.Column{{Name: "id"}}, DoUpdates: set}).
				Create([]Hooked{{ID: 1, TenantID: 1}, {ID: 2, TenantID: 1}})
		},
	} {
		t.Run(name, func(t *testing.T) {
			eachServer(t, func(t *testing.T, db *dbtest.DB) {
				dbtest.OK(t, db.Create(&Board{TenantID: 1}))
				dbtest.OK(t, db.Create([]Article{
					{TenantID: 1, Title: "A", All: translatable.Translations{"de": {"Title": "C"}}}, {TenantID: 1, Title: "B"},
				}))
				dbtest.Writers(t, 8, func(writer int) (err error) {
					for round := 0; round < rounds && err == nil; round++ {
						if writer < 2 {
							err = db.Model(&Article{ID: uint(1 + writer)}).Update("views", oneMore).Error
						} else {
							err = write(db.DB).Error
						}
					}
					return err
				})
				var views []int
				dbtest.OK(t, db.Model(&Article{}).Pluck("views", &views))
				require.Equal(t, []int{7 * rounds, 7 * rounds}, views)
			})
		})
	}
}
