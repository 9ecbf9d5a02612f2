package together_test

import (
	"database/sql"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/driver/mysql"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/logger"
	"gorm.io/gorm/schema"
	"gorm.io/gorm/utils/tests"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// onPosts puts a model on Post's table. Each of those below lacks something that a form needs.
type onPosts struct{}

func (onPosts) TableName() string { return "posts" }

type (
	keylessPost struct {
		onPosts
		Title    string
		Slug     string            `sluggable:"from:Title"`
		Position sortable.Position `sortable:"position"`
		softdelete.Deletable
	}
	flaggedPost struct {
		onPosts
		ID   uint
		Gone bool `softdelete:"flag"`
	}
	foreignPost struct {
		onPosts
		ID        uint
		Position  sortable.Position `sortable:"position"`
		DeletedAt foreignMark
	}
	defaultedPost struct {
		onPosts
		ID       uint
		ListID   uint              `gorm:"default:(1 + 1)"`
		Position sortable.Position `sortable:"position;group:ListID"`
	}
	// narrowPost has room for two rows in a list at most.
	narrowPost struct {
		onPosts
		ID       uint
		ListID   uint
		Position int8 `sortable:"position;group:ListID;base:126"`
	}
	sealedPost struct {
		onPosts
		ID    uint
		Title string `gorm:"<-:create" translatable:"true"`
	}
	// unawarePost does not declare the slug's unique index.
	unawarePost struct {
		onPosts
		ID       uint
		Slug     string
		Position sortable.Position `sortable:"position"`
	}
	unorderedPost struct {
		onPosts
		ID      uint
		Authors []*Author `gorm:"many2many:mentions"`
	}
)

// foreignMark is another plugin's soft delete.
type foreignMark int64

func (foreignMark) DeleteClauses(*schema.Field) []clause.Interface {
	return []clause.Interface{handBuilt{"SET", "deleted_at = 1"}}
}

// handBuilt is a clause of the caller's own type.
type handBuilt struct{ name, sql string }

func (h handBuilt) Name() string                 { return h.name }
func (h handBuilt) Build(b clause.Builder)       { clause.Expr{SQL: h.sql}.Build(b) }
func (h handBuilt) MergeClause(c *clause.Clause) { c.Expression = h }

// refusal is an unsupported form, named by a part of its error.
type refusal struct {
	says string
	// not lists the servers where the form is not refused: they have no such clause, unless a comment says otherwise.
	not []string
	// undone is set where only the database's answer shows the form, so that the write is rolled back.
	undone bool
	run    func(db *gorm.DB) error
}

func aPost() *Post { return &Post{ID: 1, ListID: 1, Title: "New"} }

func createWith(c clause.Expression) func(*gorm.DB) error {
	return func(db *gorm.DB) error { return db.Clauses(c).Create(aPost()).Error }
}

func updateTo(column string, value clause.Expr) func(*gorm.DB) error {
	return func(db *gorm.DB) error { return db.Model(aPost()).Update(column, value).Error }
}

var notMySQL = []string{dbtest.MySQL}

var refusals = []refusal{
	{says: "a write to the table expression", run: func(db *gorm.DB) error {
		return db.Table("posts, authors").Model(aPost()).Update("title", "New").Error
	}},
	{says: "clause.Insert with another table", run: createWith(clause.Insert{Table: clause.Table{Name: "articles"}})},
	{says: "INSERT OR REPLACE", run: createWith(clause.Insert{Modifier: "OR REPLACE"})},
	{says: "a hand-built ON CONFLICT", run: createWith(handBuilt{"ON CONFLICT", "DO NOTHING"})},
	{says: "does not declare the constraint", not: notMySQL, run: createWith(clause.OnConflict{OnConstraint: "other", DoNothing: true})},
	{says: "the conflict target", run: createWith(clause.OnConflict{Columns: []clause.Column{{Name: "lower(slug)", Raw: true}}, DoNothing: true})},
	{says: "the same row twice", run: func(db *gorm.DB) error { return db.Save([]*Post{aPost(), aPost()}).Error }},
	// MariaDB returns a row that it has passed over as if it were new.
	{says: "a unique index that the model does not declare", not: notMySQL, undone: true, run: func(db *gorm.DB) error {
		return db.Clauses(clause.OnConflict{DoNothing: true}).Create([]*unawarePost{{Slug: "free", Position: sortable.At(0)}, {Slug: "same"}}).Error
	}},
	{says: "a hand-built SET", run: func(db *gorm.DB) error {
		return db.Model(aPost()).Clauses(handBuilt{"SET", "title = 'New'"}).Updates(map[string]any{}).Error
	}},
	{says: "UPDATE ... FROM", not: notMySQL, run: func(db *gorm.DB) error {
		return db.Model(aPost()).Clauses(clause.From{Tables: []clause.Table{{Name: "sections"}}}).Update("title", "New").Error
	}},
	{says: "creating from a", run: func(db *gorm.DB) error { return db.Model(&Post{}).Create(&struct{ Title string }{"New"}).Error }},
	{says: "a model without a primary key", run: func(db *gorm.DB) error { return db.Where("id = 1").Delete(&keylessPost{}).Error }},
	{says: "another plugin's soft delete", run: func(db *gorm.DB) error { return db.Delete(&foreignPost{ID: 1}).Error }},
	{says: "a switch was used as a condition", run: func(db *gorm.DB) error { return db.Where(sortable.Skip()).Delete(aPost()).Error }},

	{says: "cannot be soft-deleted", run: func(db *gorm.DB) error { return softdelete.Restore(db, &Author{ID: 1}).Error }},
	{says: "cannot be scheduled", run: func(db *gorm.DB) error { return softdelete.Schedule(db, aPost(), someday) }},
	{says: "no deletion time to purge by", run: func(db *gorm.DB) error { return errorOf(softdelete.Purge(db, &flaggedPost{}, someday)) }},
	{says: "no primary key to purge by", run: func(db *gorm.DB) error { return errorOf(softdelete.Purge(db, &keylessPost{}, someday)) }},
	{says: "Purge with Limit", run: func(db *gorm.DB) error { return errorOf(softdelete.Purge(db.Limit(1), &Post{}, someday)) }},

	{says: "cannot be known beforehand", run: updateTo("title", gorm.Expr("DEFAULT"))},
	{says: "Backfill of a model without a primary key", run: func(db *gorm.DB) error { return errorOf(sluggable.Backfill(db, &keylessPost{})) }},

	{says: "an expression as the position", run: updateTo("position", gorm.Expr("position + 1"))},
	{says: "one Position for 4 rows", run: func(db *gorm.DB) error {
		return db.Model(&Post{}).Where("list_id = 1").Updates(map[string]any{"position": 0, "title": "New"}).Error
	}},
	{says: "is left to the database", run: func(db *gorm.DB) error { return db.Create(&defaultedPost{}).Error }},
	{says: "too small for this list", run: func(db *gorm.DB) error { return db.Create([]*narrowPost{{ListID: 9}, {ListID: 9}, {ListID: 9}}).Error }},
	{says: "has no position", run: func(db *gorm.DB) error { return sortable.MoveUp(db, &Author{ID: 1}) }},
	{says: "has no primary key (give it one)", run: func(db *gorm.DB) error { return sortable.Reorder(db, &keylessPost{}, []int{1}) }},
	{says: "is not ordered", run: func(db *gorm.DB) error {
		return sortable.Replace(db, &unorderedPost{ID: 1}, "Authors", []*Author{{Name: "New"}})
	}},

	{says: "has no stamp to move", run: func(db *gorm.DB) error { return timestampable.Touch(db, &Author{ID: 1}) }},

	{says: "a translation has no DEFAULT", run: func(db *gorm.DB) error {
		return inGerman(db).Model(aPost()).UpdateColumn("title", gorm.Expr("DEFAULT")).Error
	}},
	{says: "RETURNING a translated column", not: notMySQL, run: func(db *gorm.DB) error {
		return inGerman(db).Clauses(clause.Returning{Columns: []clause.Column{{Name: "title"}}}).Model(&[]Post{}).Where("id < 3").Update("title", "Neu").Error
	}},
	{says: "the gorm tag forbids updates", run: func(db *gorm.DB) error {
		return translatable.Set(db, &sealedPost{ID: 1}, "de", translatable.Values{"Title": "Neu"})
	}},
}

// unmigratedRefusals are for PostgreSQL above READ COMMITTED, without lock tables.
var unmigratedRefusals = []refusal{
	{says: "cannot see the slugs of other writers", run: func(db *gorm.DB) error { return db.Model(aPost()).Update("title", "New").Error }},
	{says: "cannot see all children", run: func(db *gorm.DB) error {
		return db.Model(&untranslatedSection{ID: 1}).Update("name", "New").Error
	}},
	{says: "sortable: Post.Position", run: func(db *gorm.DB) error { return sortable.MoveToBottom(db, aPost()) }},
	{says: "sortable: Article.Position", run: func(db *gorm.DB) error { return errorOf(sortable.Repair(db, &Article{})) }},
}

type untranslatedSection struct {
	ID   uint
	Name string
	Slug string `gorm:"uniqueIndex" sluggable:"from:Name"`
}

func (untranslatedSection) TableName() string { return "sections" }

var (
	isWrite = regexp.MustCompile(`^(INSERT|UPDATE|DELETE)`)
	isLock  = regexp.MustCompile(`behavior_locks|WHERE 1=0$`)
)

// check runs the form through a wrapper, such as a transaction.
func (r refusal) check(t *testing.T, db *dbtest.DB, o observer, within func(work func(*gorm.DB)) error) {
	t.Helper()
	before := o.contents(t)
	var err error
	statements := db.Statements(func() {
		require.NoError(t, within(func(db *gorm.DB) { err = r.run(db) }), r.says)
	})
	assert.ErrorIs(t, err, sortable.ErrUnsupported, r.says)
	assert.ErrorContains(t, err, r.says)
	written := slices.DeleteFunc(statements, func(s string) bool { return !isWrite.MatchString(s) || isLock.MatchString(s) })
	assert.Equal(t, r.undone, len(written) > 0, "%s: %q", r.says, written)
	require.Equal(t, before, o.contents(t), r.says)
}

// committing is a transaction of the caller's that commits whatever has happened.
func committing(db *dbtest.DB, level sql.IsolationLevel) func(func(*gorm.DB)) error {
	return func(work func(*gorm.DB)) error {
		return db.Transaction(func(tx *gorm.DB) error { work(tx); return nil }, &sql.TxOptions{Isolation: level})
	}
}

func TestUnsupportedFormsWriteNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupMix(t, db)
		o := observe(t, db, append([]string{"posts", "post_translations", "posts_slug_history"}, magazineTables...)...)
		for _, r := range refusals {
			if slices.Contains(r.not, db.Server) {
				continue
			}
			r.check(t, db, o, committing(db, sql.LevelDefault))
			r.check(t, db, o, func(work func(*gorm.DB)) error {
				work(db.Session(&gorm.Session{SkipDefaultTransaction: true}))
				return nil
			})
		}
		if db.Server == dbtest.Postgres {
			db = db.WithoutLockTables()
			require.NoError(t, register(db.DB))
			o.locks = "SELECT pg_advisory_xact_lock(t::oid::bigint << 32) FROM unnest('{posts,sections,articles}'::regclass[]) t"
			for _, r := range unmigratedRefusals {
				r.check(t, db, o, committing(db, sql.LevelRepeatableRead))
				r.check(t, db, o, committing(db, sql.LevelSerializable))
			}
		}
	})
}

func TestReturningBeyondTheBindLimitWritesNothing(t *testing.T) {
	t.Parallel()
	db := dbtest.New(t, dbtest.SQLite)
	fillPosts(t, db, 35_000, 1)
	var err error
	require.NoError(t, committing(db, sql.LevelDefault)(func(tx *gorm.DB) {
		err = tx.Clauses(clause.Returning{}).Where("status = 'draft'").Delete(&[]Post{}).Error
	}))
	require.ErrorIs(t, err, sortable.ErrUnsupported)
	require.ErrorContains(t, err, "RETURNING for 35000 rows")
	require.Equal(t, 42_000, count(t, db, "posts WHERE deleted_at IS NULL AND position + 1 = id"))
}

func TestATranslatedCreateWhoseKeyIsNotReturnedWritesNothing(t *testing.T) {
	t.Parallel()
	type Ticket struct {
		ID    string `gorm:"size:36;default:(UUID())"`
		Title string `translatable:"true"`
	}
	db := dbtest.New(t, dbtest.MySQL)
	pool, err := db.DB.DB()
	require.NoError(t, err)
	db.DB, err = gorm.Open(mysql.New(mysql.Config{Conn: pool, DisableWithReturning: true}), &gorm.Config{Logger: logger.Discard})
	require.NoError(t, err)
	db.With(allFive()...).Setup([]any{&Ticket{}}, migrations...)
	require.NoError(t, committing(db, sql.LevelDefault)(func(tx *gorm.DB) { err = inGerman(tx).Create(&Ticket{Title: "Neu"}).Error }))
	require.ErrorIs(t, err, translatable.ErrUnsupported)
	require.Zero(t, count(t, db, "tickets"))
}

func TestUnsupportedConnectionsAreRefused(t *testing.T) {
	t.Parallel()
	other, err := gorm.Open(tests.DummyDialector{})
	require.NoError(t, err)
	stripped := dbtest.New(t, dbtest.SQLite)
	require.NoError(t, stripped.Callback().Update().Remove("gorm:update"))
	for _, plugin := range allFive() {
		assert.ErrorIs(t, other.Use(plugin), sortable.ErrUnsupported, plugin.Name())
	}
	assert.ErrorIs(t, stripped.Use(sluggable.New()), sortable.ErrUnsupported)

	db := dbtest.New(t, dbtest.SQLite).With(allFive()...).Setup([]any{&Post{}}, migrations...)
	withoutBegin := db.WithContext(t.Context())
	withoutBegin.Statement.ConnPool = struct{ gorm.ConnPool }{db.ConnPool}
	assert.ErrorIs(t, withoutBegin.Create(aPost()).Error, sortable.ErrUnsupported)
	assert.Zero(t, count(t, db, "posts"))
}
