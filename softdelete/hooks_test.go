package softdelete_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

// Audited writes a Trace in each hook, and fails in the one that the context names.
type Audited struct {
	ID   uint
	Name string
	softdelete.Deletable
}

type Trace struct {
	ID   uint
	Text string
}

type failIn struct{}

func (a *Audited) trace(tx *gorm.DB, hook string) error {
	var visible int64
	if err := tx.Model(&Audited{}).Where("id = ?", a.ID).Count(&visible).Error; err != nil {
		return err
	}
	if err := tx.Create(&Trace{Text: fmt.Sprintf("%s %s marked=%t visible=%d", hook, a.Name, a.DeletedAt != nil, visible)}).Error; err != nil {
		return err
	}
	if tx.Statement.Context.Value(failIn{}) == hook {
		return assert.AnError
	}
	return nil
}

func (a *Audited) BeforeSoftDelete(tx *gorm.DB) error { return a.trace(tx, "BeforeSoftDelete") }
func (a *Audited) AfterSoftDelete(tx *gorm.DB) error  { return a.trace(tx, "AfterSoftDelete") }
func (a *Audited) BeforeRestore(tx *gorm.DB) error    { return a.trace(tx, "BeforeRestore") }
func (a *Audited) AfterRestore(tx *gorm.DB) error     { return a.trace(tx, "AfterRestore") }
func (a *Audited) BeforeUpdate(tx *gorm.DB) error     { return a.trace(tx, "BeforeUpdate") }

// BeforeCreate shows that a hook's own statements run their hooks.
func (t *Trace) BeforeCreate(*gorm.DB) error {
	t.Text += "."
	return nil
}

func traces(t *testing.T, db *dbtest.DB) (texts []string) {
	t.Helper()
	dbtest.OK(t, db.Model(&Trace{}).Order("id").Pluck("text", &texts))
	db.Empty("traces")
	return texts
}

func TestHooksRunOnceForEachRowThatChanges(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Audited{}, &Trace{})
		a := create(t, db, Audited{Name: "a"})
		create(t, db, Audited{Name: "b"})
		dbtest.OK(t, db.Delete(a))
		dbtest.OK(t, db.Delete(a))
		dbtest.OK(t, db.Where("1 = 1").Delete(&Audited{}))
		assert.Equal(t, []string{
			"BeforeSoftDelete a marked=false visible=1.", "AfterSoftDelete a marked=true visible=0.",
			"BeforeSoftDelete b marked=false visible=1.", "AfterSoftDelete b marked=true visible=0.",
		}, traces(t, db))

		dbtest.OK(t, softdelete.Restore(db.Unscoped(), &Audited{}, "1 = 1"))
		assert.Equal(t, []string{
			"BeforeRestore a marked=true visible=0.", "BeforeRestore b marked=true visible=0.",
			"AfterRestore a marked=false visible=1.", "AfterRestore b marked=false visible=1.",
		}, traces(t, db))

		quiet := db.Session(&gorm.Session{SkipHooks: true})
		dbtest.OK(t, quiet.Delete(a))
		dbtest.OK(t, softdelete.Restore(quiet, a))
		dbtest.OK(t, db.Unscoped().Delete(a))
		assert.Empty(t, traces(t, db))
	})
}

func TestAHooksErrorUndoesAll(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Audited{}, &Trace{})
		live, deleted := create(t, db, Audited{Name: "live"}), create(t, db, Audited{Name: "deleted"})
		dbtest.OK(t, db.Delete(deleted))
		traces(t, db)
		try := func(tx *gorm.DB) error {
			failing := func(hook string) *gorm.DB { return tx.WithContext(context.WithValue(t.Context(), failIn{}, hook)) }
			for _, when := range []string{"Before", "After"} {
				require.ErrorIs(t, failing(when+"SoftDelete").Delete(live).Error, assert.AnError)
				require.ErrorIs(t, softdelete.Restore(failing(when+"Restore"), deleted).Error, assert.AnError)
			}
			return nil
		}
		require.NoError(t, try(db.DB))
		require.NoError(t, try(db.Session(&gorm.Session{SkipDefaultTransaction: true})))
		require.NoError(t, db.Transaction(try))
		assert.Equal(t, []string{"live"}, names[Audited](t, db.DB))
		assert.Equal(t, []any{never, t1}, []any{utc(live.DeletedAt), utc(deleted.DeletedAt)})
		assert.Empty(t, traces(t, db))
	})
}
