package admin

import (
	"fmt"
	"reflect"
	"strconv"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"
)

// record is a row of any model. The zero record is no row.
type record struct {
	value reflect.Value // an addressable struct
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
	return func(row record) R { return f(row.value.Interface().(T)) }
}

func (r record) exists() bool                    { return r.value.IsValid() }
func (r record) pointer() any                    { return r.value.Addr().Interface() }
func (r record) field(name string) reflect.Value { return r.value.FieldByName(name) }
func (r record) id() uint                        { return uint(r.field("ID").Uint()) }
func (r record) key() string                     { return strconv.FormatUint(uint64(r.id()), 10) }
func (r record) title() string                   { return fmt.Sprint(r.value.Interface()) }
func (r record) deletedAt() *time.Time           { return r.field("DeletedAt").Interface().(*time.Time) }

// belongTo points a belongs-to relation, and its foreign key, at a row.
func (r record) belongTo(relation *schema.Relationship, target record) {
	r.field(relation.Name).Set(target.value.Addr())
	r.field(relation.References[0].ForeignKey.Name).Set(target.field("ID"))
}
