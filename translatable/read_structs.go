package translatable

import (
	"cmp"
	"fmt"
	"reflect"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/read"
)

// structs returns those that the table was read into.
func (r reading) structs() []reflect.Value {
	if r.query.DB.RowsAffected == 0 {
		return nil
	}
	structs := change.Structs(r.stmt.Schema, r.stmt.ReflectValue)
	for _, relation := range r.source.Path {
		var related []reflect.Value
		for _, row := range structs {
			if value, zero := relation.Field.ValueOf(r.stmt.Context, row); !zero && value != nil {
				related = append(related, change.Structs(relation.FieldSchema, relation.Field.ReflectValueOf(r.stmt.Context, row))...)
			}
		}
		structs = related
	}
	return structs
}

// inStruct returns a field of the model as those structs have it, or nil. They may embed the model.
func (r reading) inStruct(f *schema.Field) *schema.Field {
	if r.source.Role == read.Main && r.stmt.Schema != r.model {
		return meta.FieldNamed(r.stmt.Schema, r.model.Name+"."+f.BindName())
	}
	return f
}

// labelStructs fills their locale field.
func (r reading) labelStructs(locale string) error {
	label := r.inStruct(r.localeField)
	for _, row := range r.structs() {
		if row.CanAddr() && label != nil {
			label.ReflectValueOf(r.stmt.Context, row).SetString(locale)
		}
	}
	return nil
}

// fillAll fills their all field under WithAll, and else empties it: it may be of an
// earlier read, or of another row.
func (r reading) fillAll() error {
	ctx, structs, target := r.stmt.Context, r.structs(), r.inStruct(r.allField)
	if len(structs) == 0 || target == nil {
		return nil
	}
	if wanted, _ := withAll.Get(r.query.DB); !wanted {
		for _, row := range structs {
			if _, empty := target.ValueOf(ctx, row); !empty && row.CanAddr() {
				target.ReflectValueOf(ctx, row).SetZero()
			}
		}
		return nil
	}
	table := r.source.Table
	table.Name = cmp.Or(table.Name, r.model.Table)
	keys := make([]change.Tuple, len(structs))
	for i, row := range structs {
		keys[i] = change.Tuple{}.Refill(table.Key(), func(f *schema.Field) change.Value {
			return change.FieldValue(ctx, r.inStruct(f), row)
		})
	}
	stored, err := r.storeOf(r.database.ReadOnly(r.query.DB, table), table).ReadOwners(keys, r.columns)
	for i := 0; i < len(structs) && err == nil; i++ {
		var all Translations
		if stored[i] != nil {
			all, err = r.translationsIn(ctx, stored[i])
		} else if len(r.stmt.Selects)+len(r.stmt.Omits) > 0 && r.source.Role == read.Main && !keys[i].PointsAtRow() {
			err = fmt.Errorf("translatable: %s: WithAll needs each row's key (select it): %w",
				r.model.Name, gorm.ErrPrimaryKeyRequired)
		}
		if structs[i].CanAddr() {
			target.ReflectValueOf(ctx, structs[i]).Set(reflect.ValueOf(all))
		}
	}
	return err
}
