package softdelete_test

import (
	"database/sql"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

type Coded struct {
	ID   uint
	Name string `gorm:"size:20" softdelete:"unique"`
}

// lifecycle takes a kind of marker through delete, unique, restore and purge.
// deleted and live are what its columns hold.
func lifecycle[T any](t *testing.T, db *dbtest.DB, columns func(*T) any, deleted, live any) {
	t.Helper()
	db.Setup([]any{new(T)}, softdelete.Migrate, softdelete.Migrate)
	add := func(name string) *gorm.DB { return db.Model(new(T)).Create(map[string]any{"name": name}) }
	dbtest.OK(t, add("a"))
	dbtest.OK(t, add("b"))
	require.Error(t, add("a").Error)
	a := stored[T](t, db, 1)

	assert.Len(t, db.Statements(func() { assert.EqualValues(t, 1, dbtest.OK(t, db.Delete(a))) }), 1)
	assert.Zero(t, dbtest.OK(t, db.Delete(a)))
	assert.Equal(t, deleted, columns(a))
	assert.Equal(t, deleted, columns(stored[T](t, db, 1)))
	assert.Equal(t, []string{"b"}, names[T](t, db.DB))
	assert.Equal(t, []string{"a"}, names[T](t, db.Clauses(softdelete.OnlyDeleted())))
	require.ErrorIs(t, db.Save(a).Error, softdelete.ErrDeleted)

	dbtest.OK(t, add("a"))
	require.ErrorIs(t, softdelete.Restore(db.DB, a).Error, softdelete.ErrConflict)
	dbtest.OK(t, db.Delete(new(T), "name = ?", "a"))
	assert.EqualValues(t, 1, dbtest.OK(t, softdelete.Restore(db.DB, a)))
	assert.Zero(t, dbtest.OK(t, softdelete.Restore(db.DB, a)))
	assert.Equal(t, live, columns(a))
	assert.Equal(t, live, columns(stored[T](t, db, 1)))
	dbtest.OK(t, db.Save([]*T{a}))

	if _, flagAlone := deleted.(bool); flagAlone {
		_, err := softdelete.Purge(db.DB, new(T), t2)
		require.ErrorIs(t, err, softdelete.ErrUnsupported)
		return
	}
	assert.Zero(t, purge(t, db.DB, new(T), never))
	assert.Zero(t, purge(t, db.DB, new(T), t1))
	assert.EqualValues(t, 1, purge(t, db.DB, new(T), t1.AddDate(7000, 0, 0)))
	assert.Equal(t, []string{"a", "b"}, names[T](t, db.Unscoped()))
}

func TestEveryKindOfMarker(t *testing.T) {
	type Pointer struct {
		Coded
		softdelete.Deletable
	}
	type Nullable struct {
		Coded
		Order sql.NullTime `softdelete:"at"`
	}
	type Native struct {
		gorm.Model
		Name string `gorm:"size:20" softdelete:"unique"`
	}
	type Zeroed struct {
		Coded
		DeletedAt gorm.DeletedAt `gorm:"zeroValue:1970-01-01 00:00:01;default:'1970-01-01 00:00:01'"`
	}
	type Second struct {
		Coded
		At uint32 `softdelete:"at"`
	}
	type Milli struct {
		Coded
		At *int64 `softdelete:" AT ; unit : milli "`
	}
	type Nano struct {
		Coded
		At int64 `softdelete:"at;unit:nano;timeaware"`
	}
	type Flagged struct {
		Coded
		Delete bool `softdelete:"flag"`
	}
	type Trash struct {
		At   gorm.DeletedAt
		Flag *bool `softdelete:"flag"`
	}
	type Both struct {
		Coded
		Trash Trash `gorm:"embedded;embeddedPrefix:trash_"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		milli := t1.UnixMilli()
		lifecycle(t, db, func(r *Pointer) any { return utc(r.DeletedAt) }, t1, never)
		lifecycle(t, db, func(r *Nullable) any { return r.Order.Time.UTC() }, t1, never)
		lifecycle(t, db, func(r *Native) any { return r.DeletedAt.Time.UTC() }, t1, never)
		lifecycle(t, db, func(r *Zeroed) any { return r.DeletedAt.Time.Year() }, 2026, 1970)
		lifecycle(t, db, func(r *Second) any { return int64(r.At) }, t1.Unix(), int64(0))
		lifecycle(t, db, func(r *Milli) any { return r.At }, &milli, (*int64)(nil))
		lifecycle(t, db, func(r *Nano) any { return r.At }, t1.UnixNano(), int64(0))
		lifecycle(t, db, func(r *Flagged) any { return r.Delete }, true, false)
		lifecycle(t, db, func(r *Both) any { return []any{r.Trash.At.Time.UTC(), *r.Trash.Flag} }, []any{t1, true}, []any{never, false})
	})
}

func TestEitherMarkerHidesARow(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupItems(db)
		dbtest.OK(t, db.Exec("INSERT INTO items (name, deleted_at, gone) VALUES ('dated', ?, NULL), ('flagged', NULL, ?), ('live', NULL, NULL)", t1, true))
		assert.Equal(t, []string{"live"}, names[Item](t, db.DB))
		dbtest.OK(t, softdelete.Restore(db.DB, &Item{}, "name = ?", "flagged"))
		dbtest.OK(t, db.Unscoped().Model(&Item{}).Where("name = ?", "dated").Update("gone", false))
		assert.Equal(t, []string{"dated", "flagged", "live"}, names[Item](t, db.DB))
	})
}

func TestRowsAlreadyDeletedKeepTheirTime(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		notes := abc(t, db)
		db.Clock.Set(t2.Add(123_456_789))
		assert.EqualValues(t, 2, dbtest.OK(t, db.Delete(notes)))
		assert.Equal(t, t1, utc(notes[0].DeletedAt))
		assert.WithinDuration(t, db.Clock.Now(), *notes[1].DeletedAt, time.Millisecond)
		for _, note := range notes {
			assert.Equal(t, utc(note.DeletedAt), utc(stored[Note](t, db, note.ID).DeletedAt))
		}
	})
}

func TestGlobalWritesAreRefused(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		abc(t, db)
		for _, result := range []*gorm.DB{
			db.Delete(&Note{}), db.Unscoped().Delete(&Note{}), db.Model(&Note{}).Update("text", "x"),
			softdelete.Restore(db.DB, &Note{}), softdelete.Restore(db.DB, []Note{}), softdelete.Restore(db.DB, &Note{}, ""),
			softdelete.Restore(db.Clauses(softdelete.OnlyDeleted()), &Note{}), softdelete.Restore(db.DB, &Note{}, []uint{}),
		} {
			require.ErrorIs(t, result.Error, gorm.ErrMissingWhereClause)
		}
		assert.Equal(t, []string{"b", "c"}, names[Note](t, db.DB))
		assert.EqualValues(t, 1, dbtest.OK(t, softdelete.Restore(db.Session(&gorm.Session{AllowGlobalUpdate: true}), &Note{})))
	})
}

func TestHelpersRefuseBadInput(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		bare := db.Reopen(&gorm.Config{})
		abc(t, db)
		for _, c := range []struct {
			db    *gorm.DB
			model any
			want  error
		}{
			{bare.DB, &Note{ID: 1}, softdelete.ErrNotRegistered},
			{nil, &Note{ID: 1}, gorm.ErrInvalidDB},
			{db.DB, &Member{ID: 1}, softdelete.ErrUnsupported},
			{db.DB, nil, gorm.ErrModelValueRequired},
			{db.DB, 7, schema.ErrUnsupportedDataType},
		} {
			require.ErrorIs(t, softdelete.Restore(c.db, c.model).Error, c.want)
			require.ErrorIs(t, softdelete.Schedule(c.db, c.model, t2), c.want)
			_, err := softdelete.Purge(c.db, c.model, t2)
			require.ErrorIs(t, err, c.want)
		}
		require.ErrorIs(t, softdelete.Restore(db.DB, (*Note)(nil), 1).Error, gorm.ErrInvalidValue)
		require.ErrorIs(t, softdelete.Migrate(bare.DB, &Note{}), softdelete.ErrNotRegistered)
		assert.Equal(t, []string{"b", "c"}, names[Note](t, db.DB))
	})
}

func TestADryRunShowsOneUpdateAndTouchesNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		pool, err := db.DB.DB()
		require.NoError(t, err)
		require.NoError(t, pool.Close())
		plain := strings.NewReplacer("`", "", `"`, "", "'", "", ".000", "", ") IS TRUE", "", "AND (", "AND ")
		sql := func(write func(*gorm.DB) *gorm.DB) string {
			return plain.Replace(db.ToSQL(func(tx *gorm.DB) *gorm.DB {
				result := write(tx)
				require.NoError(t, result.Error)
				return result
			}))
		}
		assert.Equal(t, "UPDATE posts SET deleted_at=2026-03-01 10:00:00 WHERE posts.id = 1 AND posts.deleted_at IS NULL",
			sql(func(tx *gorm.DB) *gorm.DB { return tx.Delete(&Post{ID: 1}) }))
		assert.Equal(t, "UPDATE posts SET deleted_at=NULL WHERE posts.id = 1 AND posts.deleted_at IS NOT NULL",
			sql(func(tx *gorm.DB) *gorm.DB { return softdelete.Restore(tx, &Post{}, 1) }))
		assert.Equal(t, "DELETE FROM posts WHERE posts.id = 1",
			sql(func(tx *gorm.DB) *gorm.DB { return tx.Unscoped().Delete(&Post{ID: 1}) }))
		assert.Equal(t, "UPDATE notes SET name=a,text= WHERE id = 1 AND notes.deleted_at IS NULL",
			sql(func(tx *gorm.DB) *gorm.DB { return tx.Save(&Note{ID: 1, Name: "a"}) }))
		assert.Contains(t, sql(func(tx *gorm.DB) *gorm.DB { return softdelete.Restore(tx, &Product{ID: 1}) }), "SET deleted_at=NULL")
		assert.Contains(t, sql(func(tx *gorm.DB) *gorm.DB { return tx.Delete(&Audited{ID: 1}) }), "SET deleted_at=2026")
		require.NoError(t, softdelete.Schedule(db.Session(&gorm.Session{DryRun: true}), &Offer{ID: 1}, t2))
	})
}

func TestTheActorIsStoredInTheColumnsTypeAndClearedByRestore(t *testing.T) {
	type ByNumber struct {
		ID uint
		By *uint8 `softdelete:"by"`
		softdelete.Deletable
	}
	type ByUUID struct {
		ID uint
		By *uuid.UUID `gorm:"size:36" softdelete:"by"`
		softdelete.Deletable
	}
	type who struct{ Name string }
	type ByJSON struct {
		ID uint
		By *who `gorm:"serializer:json" softdelete:"by"`
		softdelete.Deletable
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupItems(db)
		db.Setup([]any{&ByNumber{}, &ByUUID{}, &ByJSON{}})
		id := uuid.New()
		for actor, want := range map[any]string{"o'?%": "o'?%", 42: "42", id: id.String(), nil: "", (*string)(nil): ""} {
			row := item(t, db, "a")
			dbtest.OK(t, as(db, actor).Delete(row))
			assert.Equal(t, want, stored[Item](t, db, row.ID).GoneBy)
			dbtest.OK(t, softdelete.Restore(as(db, actor), row))
			assert.Equal(t, marks{}, row.marks())
			assert.Equal(t, marks{}, stored[Item](t, db, row.ID).marks())
			assert.Nil(t, stored[Part](t, db, row.ID).GoneBy)
		}

		number := create(t, db, ByNumber{})
		for _, actor := range []any{"ann", 300, -1, 1.5, who{}, gorm.Expr("1")} {
			err := as(db, actor).Delete(number).Error
			require.ErrorIs(t, err, gorm.ErrInvalidValue)
			assert.ErrorContains(t, err, "ByNumber.By")
		}
		assert.EqualValues(t, 1, dbtest.OK(t, as(db, 7).Delete(number)))
		assert.EqualValues(t, 7, *stored[ByNumber](t, db, 1).By)
		dbtest.OK(t, as(db, id).Delete(create(t, db, ByUUID{})))
		assert.Equal(t, &id, stored[ByUUID](t, db, 1).By)
		dbtest.OK(t, as(db, who{"ann"}).Delete(create(t, db, ByJSON{})))
		assert.Equal(t, &who{"ann"}, stored[ByJSON](t, db, 1).By)
		dbtest.OK(t, softdelete.Restore(db.DB, &ByJSON{}, 1))
		assert.Nil(t, stored[ByJSON](t, db, 1).By)
	})
}
