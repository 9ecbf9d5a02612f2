package writeforms

import (
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

// Traits say how a form of update differs from the plainest one.
type Traits int

const (
	// Fills forms leave what was stored in the struct.
	Fills Traits = 1 << iota
	// Quiet forms are UpdateColumn and UpdateColumns.
	Quiet
	// Whole forms write all the struct's fields, or all the non-zero ones.
	Whole
	// Expression forms give the value as SQL.
	Expression
	// Upsert forms go through INSERT.
	Upsert
)

// Update is one way to set a field of one stored row.
type Update[T any] struct {
	Name   string
	Traits Traits
	// Run sets the field, given by its Go name, to a non-zero value. row is a
	// loaded copy.
	Run func(db *gorm.DB, row *T, field string, value any) error
}

// Is reports whether the form has any of the traits.
func (u Update[T]) Is(traits Traits) bool { return u.Traits&traits != 0 }

// Updates lists every way to set a field of a stored row.
func Updates[T any]() []Update[T] {
	return slices.Concat(namedUpdates[T](), structUpdates[T](), conditionUpdates[T](), upsertUpdates[T]())
}

func namedUpdates[T any]() []Update[T] {
	return []Update[T]{
		{"Update by field", Fills, func(db *gorm.DB, row *T, f string, v any) error { return db.Model(row).Update(f, v).Error }},
		{"Update by column", Fills, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Model(row).Update(columnOf[T](db, f), v).Error
		}},
		{"Update with an expression", Expression, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Model(row).Update(f, gorm.Expr("COALESCE(?, ?)", v, clause.Column{Name: columnOf[T](db, f)})).Error
		}},
		{"Update of a slice", Fills, func(db *gorm.DB, row *T, f string, v any) error { return db.Model([]*T{row}).Update(f, v).Error }},
		{"Updates map", Fills, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Model(row).Updates(map[string]any{f: v}).Error
		}},
		{"Updates pointer to map", Fills, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Model(row).Updates(&map[string]any{columnOf[T](db, f): v}).Error
		}},
		{"Updates map with Omit", Fills, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Model(row).Omit("OwnerID").Updates(map[string]any{f: v, "OwnerID": 999}).Error
		}},
		{"UpdateColumn", Fills | Quiet, func(db *gorm.DB, row *T, f string, v any) error { return db.Model(row).UpdateColumn(f, v).Error }},
		{"UpdateColumns", Fills | Quiet, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Model(row).UpdateColumns(with(new(T), f, v)).Error
		}},
		{"FirstOrCreate with Assign", 0, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Where("id = ?", idOf(row)).Assign(map[string]any{columnOf[T](db, f): v}).FirstOrCreate(new(T)).Error
		}},
		{"Update in a transaction", Fills, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Transaction(func(tx *gorm.DB) error { return tx.Model(row).Update(f, v).Error })
		}},
		{"Update under SkipDefaultTransaction", Fills, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Session(&gorm.Session{SkipDefaultTransaction: true}).Model(row).Update(f, v).Error
		}},
		{"Update under PrepareStmt in a transaction", Fills, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Session(&gorm.Session{PrepareStmt: true}).Transaction(func(tx *gorm.DB) error { return tx.Model(row).Update(f, v).Error })
		}},
	}
}

func structUpdates[T any]() []Update[T] {
	return []Update[T]{
		{"Save struct", Fills | Whole, func(db *gorm.DB, row *T, f string, v any) error { return db.Save(with(row, f, v)).Error }},
		{"Save with Omit", Fills | Whole, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Omit("OwnerID").Save(with(row, f, v)).Error
		}},
		{"Updates the struct itself", Fills | Whole, func(db *gorm.DB, row *T, f string, v any) error { return db.Updates(with(row, f, v)).Error }},
		{"Updates a copy of the struct", Fills | Whole, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Model(row).Updates(*with(row, f, v)).Error
		}},
		{"Updates with Select", Fills, func(db *gorm.DB, row *T, f string, v any) error { return db.Select(f).Updates(with(row, f, v)).Error }},
		{"Updates a patch of the same type", Fills, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Model(row).Updates(*with(new(T), f, v)).Error
		}},
		{"Updates a patch of another type", Fills, func(db *gorm.DB, row *T, f string, v any) error {
			patch := reflect.New(reflect.StructOf([]reflect.StructField{{
				Name: f, Type: reflect.TypeOf(v), Tag: reflect.StructTag(`gorm:"column:` + columnOf[T](db, f) + `"`),
			}}))
			patch.Elem().Field(0).Set(reflect.ValueOf(v))
			return db.Model(row).Updates(patch.Interface()).Error
		}},
	}
}

func conditionUpdates[T any]() []Update[T] {
	return []Update[T]{
		{"Update by Where", 0, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Model(new(T)).Where("id IN ?", []uint{idOf(row), 0}).Update(f, v).Error
		}},
		{"Update by Where and Or", 0, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Model(new(T)).Where("id = 0").Or("id = ?", idOf(row)).Update(f, v).Error
		}},
		{"Update by a bare key", 0, func(db *gorm.DB, row *T, f string, v any) error { return db.Model(keyOnly(row)).Update(f, v).Error }},
		{"generic Update", 0, func(db *gorm.DB, row *T, f string, v any) error {
			_, err := gorm.G[T](db).Where("id = ?", idOf(row)).Update(contextOf(db), f, v)
			return err
		}},
		{"generic Updates", 0, func(db *gorm.DB, row *T, f string, v any) error {
			_, err := gorm.G[T](db).Where("id = ?", idOf(row)).Updates(contextOf(db), *with(new(T), f, v))
			return err
		}},
		{"generic Set", 0, func(db *gorm.DB, row *T, f string, v any) error {
			_, err := gorm.G[T](db).Where("id = ?", idOf(row)).Set(clause.Assignments(map[string]any{columnOf[T](db, f): v})).Update(contextOf(db))
			return err
		}},
	}
}

func upsertUpdates[T any]() []Update[T] {
	return []Update[T]{
		{"Save slice", Fills | Whole | Upsert, func(db *gorm.DB, row *T, f string, v any) error { return db.Save([]*T{with(row, f, v)}).Error }},
		{"upsert UpdateAll", Fills | Whole | Upsert, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Clauses(clause.OnConflict{UpdateAll: true}).Create(with(row, f, v)).Error
		}},
		{"upsert of named columns", Upsert, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Clauses(onID(clause.AssignmentColumns([]string{columnOf[T](db, f)}))).Create(with(keyOnly(row), f, v)).Error
		}},
		{"upsert of given values", Upsert, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Clauses(onID(clause.Assignments(map[string]any{columnOf[T](db, f): v}))).Create(keyOnly(row)).Error
		}},
		{"upsert of an expression", Upsert | Expression, func(db *gorm.DB, row *T, f string, v any) error {
			column := columnOf[T](db, f)
			value := gorm.Expr("COALESCE(?, ?)", v, clause.Column{Table: clause.CurrentTable, Name: column})
			return db.Clauses(onID(clause.Assignments(map[string]any{column: value}))).Create(keyOnly(row)).Error
		}},
		{"upsert of a map", Upsert, func(db *gorm.DB, row *T, f string, v any) error {
			return db.Model(new(T)).Clauses(clause.OnConflict{UpdateAll: true}).Create(map[string]any{"id": idOf(row), f: v}).Error
		}},
		{"full Save of the owner", Fills | Whole | Upsert, func(db *gorm.DB, row *T, f string, v any) error {
			owner, err := ownerOf(db, row)
			if err != nil {
				return err
			}
			owner.Items = []*T{with(row, f, v)}
			return db.Session(&gorm.Session{FullSaveAssociations: true}).Save(owner).Error
		}},
	}
}
