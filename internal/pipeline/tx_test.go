package pipeline_test

import (
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/utils/tests"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

type Folder struct {
	ID uint
	timestampable.Timestamps
}

// File has a side effect, on its folder, and hooks that do as its name says.
type File struct {
	ID       uint
	FolderID uint
	Folder   *Folder `timestampable:"touch"`
	Name     string
	NamedAt  *time.Time `timestampable:"on:change;field:Name;value:named by hook"`
	timestampable.Timestamps

	seenByHook time.Time
}

var errHook = errors.New("hook failed")

func (f *File) BeforeSave(tx *gorm.DB) error {
	switch f.Name {
	case "unnamed":
		tx.Statement.SetColumn("Name", "named by hook")
	case "reads first":
		return tx.Find(&[]Folder{}).Error
	}
	return nil
}

func (f *File) AfterSave(tx *gorm.DB) error {
	f.seenByHook = f.UpdatedAt
	switch f.Name {
	case "fails":
		return errHook
	case "panics":
		panic(errHook)
	case "touches":
		return timestampable.Touch(tx, &Folder{ID: 2})
	}
	return nil
}

// eachMode runs a test under each way that GORM can be told to handle
// transactions, on a pool of one connection, which a leak would exhaust.
func eachMode(t *testing.T, test func(t *testing.T, db *dbtest.DB)) {
	dbtest.Each(t, func(t *testing.T, base *dbtest.DB) {
		for name, config := range map[string]*gorm.Config{
			"default": {}, "SkipDefaultTransaction": {SkipDefaultTransaction: true}, "PrepareStmt": {PrepareStmt: true},
		} {
			t.Run(name, func(t *testing.T) {
				base.Setup([]any{&Folder{}, &File{}}).Empty("files", "folders")
				db := base.Reopen(config).With(timestampable.New())
				pool, err := db.DB.DB()
				require.NoError(t, err)
				pool.SetMaxOpenConns(1)
				db.Clock.Set(dbtest.T1)
				dbtest.OK(t, db.Create([]*Folder{{ID: 1}, {ID: 2}}))
				db.Clock.Set(dbtest.T2)
				test(t, db)
				assert.Zero(t, pool.Stats().InUse)
			})
		}
	})
}

func assertStored(t *testing.T, db *gorm.DB, files int64, folders ...time.Time) {
	t.Helper()
	var count int64
	dbtest.OK(t, db.Model(&File{}).Count(&count))
	assert.Equal(t, files, count)
	for i, want := range folders {
		var folder Folder
		dbtest.OK(t, db.First(&folder, i+1))
		assert.Equal(t, want, folder.UpdatedAt.UTC())
	}
}

func TestAFailedWriteLeavesNoSideEffect(t *testing.T) {
	eachMode(t, func(t *testing.T, db *dbtest.DB) {
		file := &File{FolderID: 1, Name: "fails"}
		require.ErrorIs(t, db.Create(file).Error, errHook)
		assert.Equal(t, &File{FolderID: 1, Name: "fails", seenByHook: dbtest.T2}, file, "the struct is as it was")
		require.PanicsWithValue(t, errHook, func() { db.Create(&File{FolderID: 1, Name: "panics"}) })
		assertStored(t, db.DB, 0, dbtest.T1)
	})
}

func TestAFailedWriteLeavesTheCallersTransactionUsable(t *testing.T) {
	eachMode(t, func(t *testing.T, db *dbtest.DB) {
		require.NoError(t, db.Transaction(func(tx *gorm.DB) error {
			dbtest.OK(t, tx.Create(&File{ID: 1, FolderID: 2}))
			require.ErrorIs(t, tx.Create(&File{ID: 2, FolderID: 1, Name: "fails"}).Error, errHook)
			require.Error(t, tx.Create(&File{ID: 1, FolderID: 1}).Error)
			require.Panics(t, func() { tx.Create(&File{ID: 3, FolderID: 1, Name: "panics"}) })
			return nil
		}))
		assertStored(t, db.DB, 1, dbtest.T1, dbtest.T2)
	})
}

func TestHooksSeeAndAreSeen(t *testing.T) {
	eachMode(t, func(t *testing.T, db *dbtest.DB) {
		file := &File{FolderID: 1, Name: "unnamed"}
		dbtest.OK(t, db.Create(file))
		require.NotNil(t, file.NamedAt)
		assert.Equal(t, []time.Time{dbtest.T2, dbtest.T2}, []time.Time{*file.NamedAt, file.seenByHook})

		db.Clock.Set(dbtest.T3)
		dbtest.OK(t, db.Model(file).Where("name <> ?", "").Update("name", "touches"))
		assert.Equal(t, dbtest.T3, file.seenByHook)
		assertStored(t, db.DB, 1, dbtest.T3, dbtest.T3)
	})
}

func TestAHookThatReadsDoesNotMakeWritersFail(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		db.With(timestampable.New()).Setup([]any{&Folder{}, &File{}})
		dbtest.OK(t, db.Create(&Folder{ID: 1}))
		dbtest.Writers(t, 8, func(int) (err error) {
			for i := 0; i < 20 && err == nil; i++ {
				err = db.Create(&File{FolderID: 1, Name: "reads first"}).Error
			}
			return err
		})
		assertStored(t, db.DB, 160)
	})
}

func TestADryRunTouchesNoDatabase(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, base *dbtest.DB) {
		db := base.Reopen(&gorm.Config{}).With(timestampable.New())
		pool, err := db.DB.DB()
		require.NoError(t, err)
		require.NoError(t, pool.Close())

		dry := db.Session(&gorm.Session{DryRun: true})
		file := &File{ID: 1, FolderID: 1, Name: "a"}
		for _, result := range []*gorm.DB{dry.Create(file), dry.Save(file), dry.Save([]*File{file}), dry.Model(file).Update("name", "b")} {
			require.NoError(t, result.Error)
			assert.Contains(t, result.Statement.SQL.String(), "updated_at")
			assert.Contains(t, db.Explain(result.Statement.SQL.String(), result.Statement.Vars...), "2026-03-01 10:00:00")
		}
		assert.Contains(t, db.ToSQL(func(tx *gorm.DB) *gorm.DB { return tx.Delete(file) }), "DELETE FROM")
		assert.Zero(t, file.UpdatedAt)
		require.ErrorIs(t, timestampable.Touch(dry, file), gorm.ErrDryRunModeUnsupported)
	})
}

func TestAnotherDatabaseIsRefused(t *testing.T) {
	db, err := gorm.Open(tests.DummyDialector{})
	require.NoError(t, err)
	require.ErrorIs(t, db.Use(timestampable.New()), timestampable.ErrUnsupported)
}

func TestPluginsMayComeWithTheConfig(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, base *dbtest.DB) {
		plugin := timestampable.New()
		config := &gorm.Config{Plugins: map[string]gorm.Plugin{plugin.Name(): plugin}}
		for range 2 {
			db := base.Reopen(config).Setup([]any{&Folder{}, &File{}})
			file := &File{Folder: &Folder{}, Name: "named by hook"}
			dbtest.OK(t, db.Create(file))
			assert.NotNil(t, file.NamedAt)
		}
	})
}
