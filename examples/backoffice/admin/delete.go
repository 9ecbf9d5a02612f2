package admin

import (
	"errors"
	"net/http"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

func (m *model) deleteActions() []Action[record] {
	along := ""
	if names := cascades(m.schema); len(names) > 0 {
		along = " Their " + strings.Join(names, " and ") + " go with them."
	}
	return []Action[record]{
		{Name: "delete", Right: Delete, Done: "moved to the trash", Confirm: "Deleted " + m.plural() + " wait in the trash, and can be restored." + along, Run: m.delete},
		{Name: "restore", Right: Undelete, Done: "restored", Run: m.restore, inTrash: true},
		{Name: "purge", Right: Purge, Done: "removed for good", Confirm: "Purged " + m.plural() + " cannot be restored." + along, Run: m.purge, inTrash: true},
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

func (m *model) delete(tx *gorm.DB, ids []uint) error {
	return tx.Delete(newRecord(m.schema).pointer(), ids).Error
}

func (m *model) restore(tx *gorm.DB, ids []uint) error {
	if err := m.needLiveParents(tx, ids); err != nil {
		return err
	}
	err := softdelete.Restore(tx, newRecord(m.schema).pointer(), ids).Error
	if errors.Is(err, softdelete.ErrConflict) {
		return web.Refuse(http.StatusConflict, "Nothing was restored: two %s would have the same name. Rename or delete the other one first.", m.plural())
	}
	return err
}

// needLiveParents is the site's own rule. The library would restore a child of a deleted parent.
func (m *model) needLiveParents(tx *gorm.DB, ids []uint) error {
	if m.parent == nil {
		return nil
	}
	reference := m.relation.References[0]
	parentIDs := tx.Model(newRecord(m.schema).pointer()).Clauses(softdelete.OnlyDeleted()).Where(ids).Select(reference.ForeignKey.DBName)
	deleted, err := findRecords(tx.Clauses(softdelete.OnlyDeleted()).Where(among(reference.PrimaryKey, parentIDs)).Limit(1), m.parent.schema)
	if err != nil || len(deleted) == 0 {
		return err
	}
	return web.Refuse(http.StatusConflict, "Nothing was restored: the %s “%s” is in the trash. Restore it first.", m.parent.name, deleted[0].title())
}

func (m *model) purge(tx *gorm.DB, ids []uint) error {
	// Purge spares what was deleted at this very instant.
	_, err := softdelete.Purge(tx.Where(ids), newRecord(m.schema).pointer(), tx.NowFunc().Add(time.Second))
	return err
}
