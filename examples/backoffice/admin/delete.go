package admin

import (
	"cmp"
	"errors"
	"net/http"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

func (s *Site) deleteActions(m *model) []action {
	along := ""
	if names := cascades(m.schema); len(names) > 0 {
		along = " Their " + strings.Join(names, " and ") + " go with them."
	}
	restore := func(tx *gorm.DB, ids []uint) (string, error) { return m.restore(tx, ids, s.Locales) }
	purge := func(tx *gorm.DB, ids []uint) (string, error) { return "", s.purge(tx, m, ids) }
	return []action{
		{name: "delete", right: Delete, done: "moved to the trash", confirm: "Deleted " + m.plural() + " wait in the trash, and can be restored." + along, run: m.delete},
		{name: "restore", right: Undelete, done: "restored", run: restore, inTrash: true},
		{name: "purge", right: Purge, done: "removed for good", confirm: "Purged " + m.plural() + " cannot be restored." + along, run: purge, inTrash: true},
	}
}

// cascades names the children that a delete takes along, and theirs.
func cascades(model *schema.Schema) (names []string) {
	for _, relation := range model.Relationships.HasMany {
		if relation.Field.Tag.Get("softdelete") != "cascade" {
			continue
		}
		names = append(names, strings.ToLower(words(relation.Name)))
		if relation.FieldSchema != model {
			names = append(names, cascades(relation.FieldSchema)...)
		}
	}
	return names
}

func (m *model) delete(tx *gorm.DB, ids []uint) (string, error) {
	if err := m.holdSchedules(tx, ids); err != nil {
		return "", err
	}
	return "", tx.Delete(m.blank(), ids).Error
}

func (m *model) restore(tx *gorm.DB, ids []uint, locales []string) (string, error) {
	errTaken := web.Refuse(http.StatusConflict, "Nothing was restored: two %s would have the same name. Rename or delete the other one first.", m.plural())
	if err := cmp.Or(m.takeTurnToSave(tx, 0), m.needLiveParents(tx, ids)); err != nil {
		return "", err
	}
	if err := softdelete.Restore(tx, m.blank(), ids).Error; errors.Is(err, softdelete.ErrConflict) {
		return "", errTaken
	} else if err != nil {
		return "", err
	}
	if taken, err := m.sharesUniqueText(tx, ids, locales); taken || err != nil {
		return "", cmp.Or(err, errTaken)
	}
	return m.resumeSchedules(tx, ids)
}

// needLiveParents is the site's own rule. The library would restore a child of a deleted parent.
func (m *model) needLiveParents(tx *gorm.DB, ids []uint) error {
	if m.parent == nil {
		return nil
	}
	parentIDs := tx.Model(m.blank()).Clauses(softdelete.OnlyDeleted()).Where(ids).Select(m.parentKey().DBName)
	deleted, err := findRecords(tx.Clauses(softdelete.OnlyDeleted()).Where(among(m.parent.key(), parentIDs)).Limit(1), m.parent.schema)
	if err != nil || len(deleted) == 0 {
		return err
	}
	return web.Refuse(http.StatusConflict, "Nothing was restored: the %s “%s” is in the trash. Restore it first.", m.parent.name, deleted[0].title())
}

func (s *Site) purge(tx *gorm.DB, m *model, ids []uint) error {
	// Purge spares what was deleted at this very instant.
	if _, err := softdelete.Purge(tx.Where(ids), m.blank(), tx.NowFunc().Add(time.Second)); err != nil {
		return err
	}
	// These tables refer to rows of any model, and so have no foreign key.
	for _, each := range s.models {
		stored := tx.Unscoped().Model(each.blank()).Select("1").Where("id = row_id")
		for _, table := range []any{&share{}, &heldSchedule{}} {
			if err := tx.Delete(table, "model = ? AND NOT EXISTS (?)", each.name, stored).Error; err != nil {
				return err
			}
		}
	}
	return nil
}
