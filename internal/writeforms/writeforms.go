// Package writeforms is the table of every form of write that GORM has. Each
// behavior's tests run their own model through all of it.
//
// The model T needs the fields "ID uint" and "OwnerID *uint". Migrate
// Owner[T] and T; the forms that go through an association make their own owner.
package writeforms

import (
	"context"
	"reflect"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

// Owner has many T, for the forms that write through an association.
type Owner[T any] struct {
	ID    uint
	Name  string
	Items []*T `gorm:"foreignKey:OwnerID"`
}

// TableName implements schema.Tabler.
func (Owner[T]) TableName() string { return "owners" }

func contextOf(db *gorm.DB) context.Context { return db.Statement.Context }

func schemaOf[T any](db *gorm.DB) *schema.Schema {
	stmt := &gorm.Statement{DB: db}
	if err := stmt.Parse(new(T)); err != nil {
		panic(err)
	}
	return stmt.Schema
}

func columnOf[T any](db *gorm.DB, field string) string {
	return schemaOf[T](db).LookUpField(field).DBName
}

func idOf[T any](row *T) uint {
	return uint(reflect.ValueOf(row).Elem().FieldByName("ID").Uint())
}

func keyOnly[T any](row *T) *T {
	key := new(T)
	reflect.ValueOf(key).Elem().FieldByName("ID").SetUint(uint64(idOf(row)))
	return key
}

// with sets a field of the row, and returns the row.
func with[T any](row *T, field string, value any) *T {
	target, v := reflect.ValueOf(row).Elem().FieldByName(field), reflect.ValueOf(value)
	if target.Kind() == reflect.Pointer && v.Kind() != reflect.Pointer {
		target.Set(reflect.New(target.Type().Elem()))
		target = target.Elem()
	}
	target.Set(v.Convert(target.Type()))
	return row
}

// asMap returns the row's non-zero columns, by column name or by field name.
func asMap[T any](db *gorm.DB, row *T, byFieldName bool) map[string]any {
	values := map[string]any{}
	for column, field := range schemaOf[T](db).FieldsByDBName {
		if byFieldName {
			column = field.Name
		}
		if value, zero := field.ValueOf(contextOf(db), reflect.ValueOf(row)); !zero {
			values[column] = value
		}
	}
	return values
}

func onID(updates clause.Set) clause.OnConflict {
	return clause.OnConflict{Columns: []clause.Column{{Name: "id"}}, DoUpdates: updates}
}

// ownerOf returns a stored owner of the row. It links the two in SQL, so that
// no behavior sees it.
func ownerOf[T any](db *gorm.DB, row *T) (*Owner[T], error) {
	owner := &Owner[T]{Name: "owner"}
	if err := db.Create(owner).Error; err != nil {
		return nil, err
	}
	with(row, "OwnerID", owner.ID)
	return owner, db.Exec("UPDATE ? SET owner_id = ? WHERE id = ?", clause.Table{Name: schemaOf[T](db).Table}, owner.ID, idOf(row)).Error
}
