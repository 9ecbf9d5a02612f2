package writeforms

import (
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

// Delete is one way to delete stored rows.
type Delete[T any] struct {
	Name string
	// Fills is set where the structs are handed to GORM.
	Fills bool
	// Run deletes the rows, which are loaded copies.
	Run func(db *gorm.DB, rows []*T) error
}

// Deletes lists every way to delete rows.
func Deletes[T any]() []Delete[T] {
	ids := func(rows []*T) []uint {
		keys := make([]uint, len(rows))
		for i, row := range rows {
			keys[i] = idOf(row)
		}
		return keys
	}
	throughOwner := func(remove func(*gorm.DB, *Owner[T], *T) error) func(*gorm.DB, []*T) error {
		return singly(func(db *gorm.DB, row *T) error {
			owner, err := ownerOf(db, row)
			if err != nil {
				return err
			}
			return remove(db, owner, row)
		})
	}
	return []Delete[T]{
		{"Delete struct", true, singly(func(db *gorm.DB, row *T) error { return db.Delete(row).Error })},
		{"Delete slice of pointers", true, func(db *gorm.DB, rows []*T) error { return db.Delete(rows).Error }},
		{"Delete slice of values", true, byValue(func(db *gorm.DB, rows *[]T) error { return db.Delete(rows).Error })},
		{"Delete a bare key", false, singly(func(db *gorm.DB, row *T) error { return db.Delete(keyOnly(row)).Error })},
		{"Delete by id", false, singly(func(db *gorm.DB, row *T) error { return db.Delete(new(T), idOf(row)).Error })},
		{"Delete by ids", false, func(db *gorm.DB, rows []*T) error { return db.Delete(new(T), ids(rows)).Error }},
		{"Delete by Where", false, func(db *gorm.DB, rows []*T) error { return db.Where("id IN ?", ids(rows)).Delete(new(T)).Error }},
		{"Delete by Where and Or", false, func(db *gorm.DB, rows []*T) error {
			return db.Where("id IN ?", ids(rows)).Or("id = 0").Delete(new(T)).Error
		}},
		{"Delete by the Model's key", false, singly(func(db *gorm.DB, row *T) error { return db.Model(keyOnly(row)).Delete(new(T)).Error })},
		{"generic Delete", false, func(db *gorm.DB, rows []*T) error {
			_, err := gorm.G[T](db).Where("id IN ?", ids(rows)).Delete(contextOf(db))
			return err
		}},
		{"Delete in a transaction", true, func(db *gorm.DB, rows []*T) error {
			return db.Transaction(func(tx *gorm.DB) error { return tx.Delete(rows).Error })
		}},
		{"Delete under SkipDefaultTransaction", true, func(db *gorm.DB, rows []*T) error {
			return db.Session(&gorm.Session{SkipDefaultTransaction: true}).Delete(rows).Error
		}},
		{"Delete under PrepareStmt", true, func(db *gorm.DB, rows []*T) error {
			return db.Session(&gorm.Session{PrepareStmt: true}).Delete(rows).Error
		}},
		{"association Delete, unscoped", false, throughOwner(func(db *gorm.DB, owner *Owner[T], row *T) error {
			return db.Model(owner).Association("Items").Unscoped().Delete(row)
		})},
		{"association Clear, unscoped", false, throughOwner(func(db *gorm.DB, owner *Owner[T], _ *T) error {
			return db.Model(owner).Association("Items").Unscoped().Clear()
		})},
		{"generic association delete", false, throughOwner(func(db *gorm.DB, owner *Owner[T], _ *T) error {
			_, err := gorm.G[Owner[T]](db).Where("id = ?", owner.ID).Set(clause.Association{Association: "Items", Type: clause.OpDelete}).Update(contextOf(db))
			return err
		})},
	}
}
