package admin

import (
	"fmt"
	"reflect"
	"strconv"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/translatable"
)

const translationsField = "Translations"

// record is a row of any model. The zero record is no row.
type record struct {
	row reflect.Value // an addressable struct
}

func newRecord(model *schema.Schema) record {
	return record{reflect.New(model.ModelType).Elem()}
}

// findRecords is db.Find for a model that is known by its schema.
func findRecords(db *gorm.DB, model *schema.Schema) ([]record, error) {
	rows := reflect.New(reflect.SliceOf(model.ModelType))
	err := db.Find(rows.Interface()).Error
	var records []record
	for _, row := range rows.Elem().Seq2() {
		records = append(records, record{row})
	}
	return records, err
}

// typed hands a declaration's function the row as its own type.
func typed[T, R any](f func(T) R) func(record) R {
	if f == nil {
		return func(record) (zero R) { return zero }
	}
	return func(row record) R { return f(row.row.Interface().(T)) }
}

func (r record) exists() bool                    { return r.row.IsValid() }
func (r record) pointer() any                    { return r.row.Addr().Interface() }
func (r record) field(name string) reflect.Value { return r.row.FieldByName(name) }
func (r record) id() uint                        { return uint(r.field("ID").Uint()) }
func (r record) key() string                     { return strconv.FormatUint(uint64(r.id()), 10) }
func (r record) title() string                   { return fmt.Sprint(r.row.Interface()) }
func (r record) deletedAt() *time.Time           { return r.field("DeletedAt").Interface().(*time.Time) }

// value is what a field holds or points to. It is not valid for a nil.
func (r record) value(field *schema.Field) reflect.Value {
	return reflect.Indirect(r.field(field.Name))
}

// translation is the text that a row, read WithAll, has of its own in a locale, or "".
func (r record) translation(locale, field string) string {
	text, _ := r.field(translationsField).Interface().(translatable.Translations)[locale][field].(string)
	return text
}

func idsOf(rows []record) []uint {
	ids := make([]uint, len(rows))
	for i, row := range rows {
		ids[i] = row.id()
	}
	return ids
}

// belongTo points a belongs-to relation, and its foreign key, at a row.
func (r record) belongTo(relation *schema.Relationship, target record) {
	r.field(relation.Name).Set(target.row.Addr())
	r.field(relation.References[0].ForeignKey.Name).Set(target.field("ID"))
}
