package pipeline

import (
	"reflect"
	"slices"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// encloseAssociations has the statements of associations undone with the write.
func encloseAssociations(db *gorm.DB, kind change.Kind) {
	if unit := store.Of(db); unit != nil && db.Error == nil && writesAssociations(kind, db.Statement) {
		_ = db.AddError(unit.Enclose())
	}
}

// writesAssociations reports whether GORM runs statements for other tables with this one.
func writesAssociations(kind change.Kind, stmt *gorm.Statement) bool {
	if kind == change.Delete {
		return len(stmt.Selects) > 0
	}
	all := &stmt.Schema.Relationships
	relations := slices.Concat(all.BelongsTo, all.HasOne, all.HasMany, all.Many2Many)
	if len(relations) == 0 {
		return false
	}
	chosen, restricted := stmt.SelectAndOmitColumns(kind == change.Create, kind == change.Update)
	rows := change.Structs(stmt.Schema, stmt.ReflectValue)
	for _, relation := range relations {
		if selected, named := chosen[relation.Name]; !selected && (named || restricted) {
			continue
		}
		if slices.ContainsFunc(rows, func(row reflect.Value) bool {
			_, zero := relation.Field.ValueOf(stmt.Context, row)
			return !zero
		}) {
			return true
		}
	}
	return false
}
