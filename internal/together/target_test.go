package together_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/driver/mysql"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func TestRelatedTablesComeFromTheSameSchema(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		other := dbtest.New(t, db.Server)
		setupMagazine(t, db)
		setupMagazine(t, other)
		fillMagazine(t, db)
		m := fillMagazine(t, other)
		schema := other.Schema()
		if db.Server == dbtest.SQLite {
			pool, err := db.DB.DB()
			require.NoError(t, err)
			pool.SetMaxOpenConns(1)
			file, _, _ := strings.Cut(other.DSN, "?")
			schema = "acme"
			dbtest.OK(t, db.Exec("ATTACH ? AS acme", file))
		}
		in := func(table string) *gorm.DB { return db.Table(schema + "." + table) }
		o := observe(t, db, magazineTables...)
		before := o.contents(t)
		db.Clock.Set(dbtest.T2)

		dbtest.OK(t, in("sections").Model(&Section{ID: m.news.ID}).Update("name", "Now"))
		added := Article{SectionID: m.sport.ID, Title: "E"}
		dbtest.OK(t, in("articles").Clauses(clause.Insert{Table: clause.Table{Name: schema + ".articles"}}).Create(&added))
		require.NoError(t, sortable.Replace(in("articles"), &Article{ID: m.a.ID}, "Authors", []Author{m.bob}))
		assert.Equal(t, 4, count(t, other, "articles WHERE slug LIKE 'now/%'"))
		assert.Equal(t, 2, count(t, other, "sections WHERE updated_at = ?", dbtest.T2))
		assert.Equal(t, 1, count(t, other, "credits"))

		dbtest.OK(t, in("sections").Delete(&Section{ID: m.news.ID}))
		assert.Equal(t, 2, count(t, other, "articles WHERE deleted_at IS NULL"))
		dbtest.OK(t, softdelete.Restore(in("sections"), &Section{ID: m.attic.ID}))
		assert.Equal(t, 3, count(t, other, "articles WHERE deleted_at IS NULL"))
		_, err := softdelete.Purge(in("sections"), &Section{}, dbtest.T3)
		require.NoError(t, err)
		assert.Equal(t, 3, count(t, other, "articles")+count(t, other, "credits"))
		require.Equal(t, before, o.contents(t))
	})
}

func TestACascadeFromATableOfAnotherNameIsRefused(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupMagazine(t, db)
		m := fillMagazine(t, db)
		dbtest.OK(t, db.Exec("CREATE TABLE old_sections AS SELECT * FROM sections"))
		o := observe(t, db, append([]string{"old_sections"}, magazineTables...)...)
		before := o.contents(t)
		for _, err := range []error{
			db.Table("old_sections").Delete(&m.news).Error,
			db.Table("old_sections").Unscoped().Delete(&m.news).Error,
			softdelete.Restore(db.Table("old_sections"), &m.attic).Error,
		} {
			require.ErrorIs(t, err, softdelete.ErrUnsupported)
			require.ErrorContains(t, err, "old_sections")
		}
		require.Equal(t, before, o.contents(t))
	})
}

func TestAMigratorForAnotherTableLeavesNoTrace(t *testing.T) {
	type Photo struct {
		ID, AlbumID uint
		Position    sortable.Position `sortable:"position;group:AlbumID"`
	}
	type Album struct {
		ID     uint
		Photos []Photo
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(sortable.New()).Setup([]any{&Album{}, &Photo{}}, sortable.Migrate)
		dbtest.OK(t, db.Create(&Album{ID: 1}))
		require.False(t, db.Table("albums_2029").Migrator().HasTable(&Album{}))
		statements := db.Statements(func() { dbtest.OK(t, db.Create(&Photo{AlbumID: 1})) })
		assert.NotContains(t, strings.Join(statements, "\n"), "albums_2029")
	})
}

func TestTheFunctionOfFindInBatchesKeepsTheLocale(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(allFive()...).Setup([]any{&Post{}}, migrations...)
		posts := []*Post{{Title: "Size"}, {Title: "Size"}, {Title: "Size"}}
		dbtest.OK(t, db.Create(posts))
		dbtest.OK(t, inGerman(db.DB).Model(posts[:2]).Update("title", "Größe"))
		german := db.WithContext(translatable.WithLocale(t.Context(), "de"))
		for _, session := range []*gorm.DB{inGerman(db.DB), inGerman(db.DB).Clauses(translatable.NoFallback()), german.Clauses(translatable.NoFallback())} {
			var batch []Post
			dbtest.OK(t, session.FindInBatches(&batch, 2, func(tx *gorm.DB, _ int) error {
				for i := range batch {
					batch[i].Status = "seen"
				}
				return tx.Save(&batch).Error
			}))
			require.Equal(t, 3, count(t, db, "posts WHERE title = 'Size' AND slug LIKE 'size%' AND status = 'seen'"))
			require.Equal(t, 2, count(t, db, "post_translations"))
		}
		var after Post
		dbtest.OK(t, db.Take(&after, posts[0].ID))
		require.Equal(t, "Size", after.Title)
	})
}

func TestANameMeansTheSameFieldEverywhere(t *testing.T) {
	type Texts struct {
		Title string            `gorm:"size:40" translatable:"true"`
		Slug  string            `gorm:"size:40" sluggable:"from:Title"`
		Rank  sortable.Position `sortable:"position"`
	}
	type Sheet struct {
		ID    uint
		Early Texts `gorm:"embedded;embeddedPrefix:early_"`
		Texts
		SEO Texts `gorm:"embedded;embeddedPrefix:seo_"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(allFive()...).Setup([]any{&Sheet{}}, migrations...)
		sheets := []*Sheet{{}, {Early: Texts{Title: "Early"}, Texts: Texts{Title: "Own"}, SEO: Texts{Title: "Meta"}}}
		dbtest.OK(t, db.Create(sheets))
		require.NoError(t, translatable.Set(db.DB, sheets[1], "de", translatable.Values{"Title": "Eigen", "SEO.Title": "Suche"}))
		assert.Equal(t, 1, count(t, db, "sheet_translations WHERE title = 'Eigen' AND seo_title = 'Suche' AND early_title IS NULL"))
		require.NoError(t, sortable.MoveToTop(db.Clauses(sortable.On("Rank")), sheets[1]))
		assert.Equal(t, []int{1, 0, 1}, []int{sheets[1].Early.Rank.Int(), sheets[1].Rank.Int(), sheets[1].SEO.Rank.Int()})
		for field, slug := range map[string]string{"Slug": "own", "SEO.Slug": "meta", "early_slug": "early"} {
			_, err := sluggable.FindBy(db.DB, &Sheet{}, field, slug)
			require.NoError(t, err, field)
		}
	})
}

func TestEveryHelperObeysTheApplicationsCallbacks(t *testing.T) {
	type Label struct{ ID, TenantID uint }
	type Offer struct {
		ID, TenantID uint
		Title        string            `gorm:"size:40" translatable:"true"`
		Slug         string            `gorm:"size:40" sluggable:"from:Title"`
		Position     sortable.Position `sortable:"position;group:TenantID"`
		Labels       []Label           `gorm:"many2many:offer_labels"`
		EndsAt       *time.Time        `softdelete:"at;timeaware"`
		timestampable.Timestamps
	}
	type OfferLabel struct {
		OfferID  uint              `gorm:"primaryKey"`
		LabelID  uint              `gorm:"primaryKey"`
		Position sortable.Position `sortable:"position;group:OfferID"`
	}
	type tenantKey struct{}
	filter := func(db *gorm.DB) {
		if tenant := db.Statement.Context.Value(tenantKey{}); tenant != nil && db.Statement.Schema != nil && db.Statement.Schema.LookUpField("TenantID") != nil {
			db.Statement.AddClause(clause.Where{Exprs: []clause.Expression{clause.Eq{Column: clause.Column{Table: clause.CurrentTable, Name: "tenant_id"}, Value: tenant}}})
		}
	}
	type helper = func(db *gorm.DB, row *Offer) error
	writes := map[string]helper{
		"Touch":   func(db *gorm.DB, row *Offer) error { return timestampable.Touch(db, row) },
		"MoveTo":  func(db *gorm.DB, row *Offer) error { return sortable.MoveTo(db, row, 1) },
		"Reorder": func(db *gorm.DB, row *Offer) error { return sortable.Reorder(db, row, []uint{row.ID}) },
		"Replace": func(db *gorm.DB, row *Offer) error { return sortable.Replace(db, row, "Labels", []Label{{ID: 1}}) },
		"Lock": func(db *gorm.DB, row *Offer) error {
			return db.Transaction(func(tx *gorm.DB) error { return sortable.Lock(tx, row) })
		},
		"Set": func(db *gorm.DB, row *Offer) error {
			return translatable.Set(db, row, "de", translatable.Values{"Title": "B"})
		},
		"Remove":   func(db *gorm.DB, row *Offer) error { return translatable.Remove(db, row, "fr") },
		"Schedule": func(db *gorm.DB, row *Offer) error { return softdelete.Schedule(db, row, dbtest.T4) },
	}
	reads := map[string]helper{
		"Last":   func(db *gorm.DB, row *Offer) error { _, err := sortable.Last(db, row); return err },
		"All":    func(db *gorm.DB, row *Offer) error { _, err := translatable.All(db, row); return err },
		"Reload": func(db *gorm.DB, row *Offer) error { return translatable.Reload(db, row, "de") },
		"Find":   func(db *gorm.DB, row *Offer) error { _, err := sluggable.Find(db, &Offer{}, row.Slug); return err },
		"a target of Replace": func(db *gorm.DB, row *Offer) error {
			return sortable.Replace(db, &Offer{ID: 1}, "Labels", []Label{{ID: row.TenantID}})
		},
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		require.NoError(t, db.With(allFive()...).SetupJoinTable(&Offer{}, "Labels", &OfferLabel{}))
		db.Setup([]any{&Label{}, &Offer{}, &OfferLabel{}}, migrations...)
		offers := []*Offer{{TenantID: 1, Title: "Mine"}, {TenantID: 2, Title: "Theirs"}, {TenantID: 2}, {TenantID: 1}}
		dbtest.OK(t, db.Create(offers))
		dbtest.OK(t, db.Create([]Label{{1, 1}, {2, 2}}))
		dbtest.OK(t, db.Exec("UPDATE offers SET position = 7 WHERE id > 2"))
		db.Clock.Set(dbtest.T2)
		mine := db.WithContext(context.WithValue(t.Context(), tenantKey{}, 1))
		o := observe(t, db, "offers", "offer_translations", "offer_labels")
		check := func(helpers map[string]helper) {
			for name, run := range helpers {
				before := o.contents(t)
				require.ErrorIs(t, run(mine, offers[1]), gorm.ErrRecordNotFound, name)
				require.Equal(t, before, o.contents(t), name)
				require.NoError(t, run(mine, offers[0]), name)
			}
		}
		require.NoError(t, db.Callback().Update().Before("gorm:update").Register("tenant", filter))
		repaired, err := sortable.Repair(mine, &Offer{})
		require.NoError(t, err)
		require.EqualValues(t, 1, repaired)
		check(writes)
		require.NoError(t, db.Callback().Query().Before("gorm:query").Register("tenant", filter))
		check(reads)
	})
}

func TestABatchGetsItsTrueKeysWithoutReturning(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server != dbtest.MySQL {
			t.Skip("this is about MySQL")
		}
		db.With(allFive()...).Setup([]any{&Post{}}, migrations...)
		pool, err := db.WithSetting("auto_increment_increment", "2").DB.DB()
		require.NoError(t, err)
		without, err := gorm.Open(mysql.New(mysql.Config{Conn: pool, DisableWithReturning: true}), &gorm.Config{Logger: db.Logger})
		require.NoError(t, err)
		require.NoError(t, register(without))
		for _, posts := range [][]*Post{{{Title: "A"}, {Title: "B"}, {Title: "C"}}, {{Title: "D"}, {ID: 100, Title: "E"}, {Title: "F"}, {Title: "G"}}} {
			dbtest.OK(t, inGerman(without).Create(posts))
			for _, post := range posts {
				assert.Equal(t, 1, count(t, db, "posts p JOIN post_translations t ON t.post_id = p.id AND t.title = p.title WHERE id = ? AND p.title = ?", post.ID, post.Title))
			}
		}
	})
}

// Crate names its schema, and Bottle does not.
type Crate struct {
	ID      uint
	Bottles []Bottle `softdelete:"cascade"`
	softdelete.Deletable
}

func (Crate) TableName() string { return "cellar.crates" }

type Bottle struct {
	ID, CrateID uint
	softdelete.Deletable
}

func TestChildrenThatNameNoSchemaFollowTheirParentToAnother(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.SQLite {
			t.Skip("this needs a second schema")
		}
		other := dbtest.New(t, db.Server)
		for _, each := range []*dbtest.DB{db, other} {
			dbtest.OK(t, each.Exec("CREATE TABLE crates (id bigint PRIMARY KEY, deleted_at timestamp NULL)"))
			dbtest.OK(t, each.Exec("CREATE TABLE bottles (id bigint PRIMARY KEY, crate_id bigint, deleted_at timestamp NULL)"))
			dbtest.OK(t, each.Exec("INSERT INTO crates (id) VALUES (1)"))
			dbtest.OK(t, each.Exec("INSERT INTO bottles (id, crate_id) VALUES (1, 1)"))
		}
		dbtest.OK(t, db.With(softdelete.New()).Table(other.Schema()+".crates").Delete(&Crate{ID: 1}))
		assert.Equal(t, 1, count(t, db, "bottles WHERE deleted_at IS NULL"))
		assert.Equal(t, 0, count(t, other, "bottles WHERE deleted_at IS NULL"))
	})
}

func TestAHelperObeysACallbackInPlaceOfGORMsThatWantsAKey(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(allFive()...).Setup([]any{&Post{}}, migrations...)
		posts := []*Post{{Title: "A", Status: "ours"}, {Title: "B", Status: "theirs"}}
		dbtest.OK(t, db.Create(posts))
		before := db.Callback().Update().Get("gorm:before_update")
		require.NoError(t, db.Callback().Update().Replace("gorm:before_update", func(db *gorm.DB) {
			if db.Statement.Model.(*Post).ID == 0 {
				_ = db.AddError(gorm.ErrPrimaryKeyRequired)
			}
			db.Statement.AddClause(clause.Where{Exprs: []clause.Expression{clause.Eq{Column: "status", Value: "ours"}}})
			before(db)
		}))
		require.NoError(t, timestampable.Touch(db.DB, posts[0]))
		require.ErrorIs(t, timestampable.Touch(db.DB, posts[1]), gorm.ErrRecordNotFound)
	})
}
