package together_test

import (
	"testing"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// write is one call that changes a freshly filled magazine.
type write struct {
	name string
	// before is SQL that gives the call something to do.
	before string
	run    func(db *gorm.DB, m magazine) error
}

func (w write) prepare(t *testing.T, db *dbtest.DB) magazine {
	t.Helper()
	m := fillMagazine(t, db)
	if w.before != "" {
		dbtest.OK(t, db.Exec("DROP TABLE IF EXISTS ext_translations"))
		dbtest.OK(t, db.Exec(w.before))
	}
	return m
}

func errorOf(_ int64, err error) error { return err }

// writes has each kind of write and each helper.
var writes = []write{
	{name: "Create", run: func(db *gorm.DB, m magazine) error {
		return db.Create(&Article{SectionID: m.news.ID, Title: "A", Position: sortable.At(0)}).Error
	}},
	{name: "Create a map in a locale", run: func(db *gorm.DB, m magazine) error {
		return inGerman(db).Model(&Article{}).Create(map[string]any{"section_id": m.news.ID, "title": "Neu"}).Error
	}},
	{name: "Create with hooks", run: func(db *gorm.DB, _ magazine) error {
		return db.Create([]*Section{{Name: "Art"}, {Name: "Art"}}).Error
	}},
	{name: "Create with children", run: func(db *gorm.DB, _ magazine) error {
		return db.Create(&Section{Name: "Art", Articles: []*Article{{Title: "E"}}}).Error
	}},
	{name: "Create with a parent and links", run: func(db *gorm.DB, m magazine) error {
		return db.Create(&Article{Title: "E", Section: &Section{Name: "Art"}, Authors: []*Author{&m.bob}}).Error
	}},
	{name: "Create an untagged parent", run: func(db *gorm.DB, m magazine) error {
		return db.Create(&Author{Name: "Cy", Articles: []*Article{{SectionID: m.news.ID, Title: "E"}}}).Error
	}},
	{name: "Save", run: func(db *gorm.DB, m magazine) error {
		m.a.Title, m.a.Status, m.a.Position = "E", "published", sortable.At(2)
		return db.Save(&m.a).Error
	}},
	{name: "upsert", run: func(db *gorm.DB, m magazine) error {
		m.b.Title = "E"
		return db.Clauses(clause.OnConflict{UpdateAll: true}).Create([]*Article{&m.b, {ID: m.d.ID + 1000, SectionID: m.sport.ID, Title: "F"}}).Error
	}},
	{name: "Update by Where into another list", run: func(db *gorm.DB, m magazine) error {
		return db.Model(&Article{}).Where("section_id = ? AND position < 2", m.news.ID).Update("section_id", m.sport.ID).Error
	}},
	{name: "Update in a locale", run: func(db *gorm.DB, m magazine) error {
		return inGerman(db).Model(&m.a).Updates(map[string]any{"title": gorm.Expr("REPLACE(title, 'i', 'a')"), "status": "published"}).Error
	}},
	{name: "Update of a parent's slug", run: func(db *gorm.DB, m magazine) error { return db.Model(&m.sport).Update("name", "Games").Error }},
	{name: "UpdateColumn", run: func(db *gorm.DB, m magazine) error { return db.Model(&m.c).UpdateColumn("position", 0).Error }},
	{name: "association Append", run: func(db *gorm.DB, m magazine) error {
		return db.Model(&m.a).Association("Authors").Append(&Author{Name: "Cy"})
	}},
	{name: "Delete", run: func(db *gorm.DB, m magazine) error { return db.Delete(&m.a).Error }},
	{name: "Delete with a cascade", run: func(db *gorm.DB, m magazine) error { return db.Delete(&m.news).Error }},
	{name: "Delete for good with its links", run: func(db *gorm.DB, m magazine) error { return db.Unscoped().Select("Authors").Delete(&m.a).Error }},
	{name: "Delete for good with a cascade", run: func(db *gorm.DB, m magazine) error { return db.Unscoped().Delete(&m.news).Error }},
	{name: "Restore", run: func(db *gorm.DB, m magazine) error { return softdelete.Restore(db, &m.gone).Error }},
	{name: "Restore with a cascade", run: func(db *gorm.DB, m magazine) error { return softdelete.Restore(db, &m.attic).Error }},
	{name: "Schedule", run: func(db *gorm.DB, m magazine) error {
		return softdelete.Schedule(db, &expiring{ID: m.b.ID}, someday)
	}},
	{name: "Purge", run: func(db *gorm.DB, _ magazine) error { return errorOf(softdelete.Purge(db, &Section{}, dbtest.T4)) }},
	{name: "MoveTo", run: func(db *gorm.DB, m magazine) error { return sortable.MoveTo(db, &m.c, 0) }},
	{name: "MoveAfter", run: func(db *gorm.DB, m magazine) error { return sortable.MoveAfter(db, &m.a, &m.b) }},
	{name: "Swap", run: func(db *gorm.DB, m magazine) error { return sortable.Swap(db, &m.a, &m.c) }},
	{name: "Reorder", run: func(db *gorm.DB, m magazine) error {
		return sortable.Reorder(db, &Article{}, []uint{m.c.ID, m.a.ID, m.b.ID})
	}},
	{name: "Replace", run: func(db *gorm.DB, m magazine) error {
		return sortable.Replace(db, &m.a, "Authors", []*Author{{Name: "Cy"}, &m.bob})
	}},
	{name: "Repair", before: "UPDATE articles SET position = position + 10", run: func(db *gorm.DB, _ magazine) error {
		return errorOf(sortable.Repair(db, &Article{}))
	}},
	{name: "Backfill", before: "UPDATE articles SET slug = NULL WHERE title IN ('A', 'D')", run: func(db *gorm.DB, _ magazine) error {
		return errorOf(sluggable.Backfill(db, &Article{}))
	}},
	{name: "Set", run: func(db *gorm.DB, m magazine) error {
		return translatable.Set(db, &m.a, "fr", translatable.Values{"Title": "Titre"})
	}},
	{name: "SetAll", run: func(db *gorm.DB, m magazine) error {
		return translatable.SetAll(db, &m.a, translatable.Translations{"en": {"Title": "E"}, "de": {"Title": "Neu"}})
	}},
	{name: "Remove", run: func(db *gorm.DB, m magazine) error { return translatable.Remove(db, &m.a, "de") }},
	{name: "ImportGedmo", before: `CREATE TABLE ext_translations AS
		SELECT id, 'fr' AS locale, 'Article' AS object_class, 'title' AS field, id AS foreign_key, title AS content FROM articles`,
		run: func(db *gorm.DB, _ magazine) error {
			return errorOf(translatable.ImportGedmo(db, &Article{}, "Article"))
		}},
	{name: "Touch", run: func(db *gorm.DB, m magazine) error { return timestampable.Touch(db, &m.a) }},
}

// expiring is an article that can be scheduled for deletion.
type expiring struct {
	ID        uint
	SectionID uint
	Section   *Section       `timestampable:"touch"`
	DeletedAt gorm.DeletedAt `softdelete:"at;timeaware"`
	timestampable.Timestamps
}

func (expiring) TableName() string { return "articles" }

// someday is when a scheduled row goes. It keeps its place until then.
var someday = time.Date(2999, 1, 1, 0, 0, 0, 0, time.UTC)
