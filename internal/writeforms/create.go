package writeforms

import (
	"maps"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

// Create is one way to insert rows.
type Create[T any] struct {
	Name string
	// Fills is set where the structs get their keys and what was stored.
	Fills bool
	// Run inserts the rows, in order. They have no keys, and the same non-zero fields.
	Run func(db *gorm.DB, rows []*T) error
}

// Creates lists every way to insert rows.
func Creates[T any]() []Create[T] {
	return slices.Concat(structCreates[T](), mapCreates[T](), upsertCreates[T](), associationCreates[T]())
}

func singly[T any](create func(*gorm.DB, *T) error) func(*gorm.DB, []*T) error {
	return func(db *gorm.DB, rows []*T) error {
		for _, row := range rows {
			if err := create(db, row); err != nil {
				return err
			}
		}
		return nil
	}
}

func byValue[T any](create func(*gorm.DB, *[]T) error) func(*gorm.DB, []*T) error {
	return func(db *gorm.DB, rows []*T) error {
		values := make([]T, len(rows))
		for i, row := range rows {
			values[i] = *row
		}
		err := create(db, &values)
		for i, row := range rows {
			*row = values[i]
		}
		return err
	}
}

func structCreates[T any]() []Create[T] {
	return []Create[T]{
		{"Create struct", true, singly(func(db *gorm.DB, row *T) error { return db.Create(row).Error })},
		{"Create slice of pointers", true, func(db *gorm.DB, rows []*T) error { return db.Create(rows).Error }},
		{"Create slice of values", true, byValue(func(db *gorm.DB, rows *[]T) error { return db.Create(rows).Error })},
		{"CreateInBatches", true, func(db *gorm.DB, rows []*T) error { return db.CreateInBatches(rows, 2).Error }},
		{"Create with Select", true, singly(func(db *gorm.DB, row *T) error {
			return db.Select(slices.Collect(maps.Keys(asMap(db, row, true)))).Create(row).Error
		})},
		{"Create with Omit", true, func(db *gorm.DB, rows []*T) error { return db.Omit("OwnerID").Create(rows).Error }},
		{"Create with Returning", true, func(db *gorm.DB, rows []*T) error { return db.Clauses(clause.Returning{}).Create(rows).Error }},
		{"FirstOrCreate", true, singly(func(db *gorm.DB, row *T) error { return db.Where("1 = 0").FirstOrCreate(row).Error })},
		{"Save struct", true, singly(func(db *gorm.DB, row *T) error { return db.Save(row).Error })},
		{"Save slice", true, func(db *gorm.DB, rows []*T) error { return db.Save(rows).Error }},
		{"generic Create", true, singly(func(db *gorm.DB, row *T) error { return gorm.G[T](db).Create(contextOf(db), row) })},
		{"generic CreateInBatches", true, byValue(func(db *gorm.DB, rows *[]T) error { return gorm.G[T](db).CreateInBatches(contextOf(db), rows, 2) })},
		{"Create in a transaction", true, func(db *gorm.DB, rows []*T) error {
			return db.Transaction(func(tx *gorm.DB) error { return tx.Create(rows).Error })
		}},
		{"Create under SkipDefaultTransaction", true, func(db *gorm.DB, rows []*T) error {
			return db.Session(&gorm.Session{SkipDefaultTransaction: true}).Create(rows).Error
		}},
		{"Create under PrepareStmt", true, func(db *gorm.DB, rows []*T) error {
			return db.Session(&gorm.Session{PrepareStmt: true}).Create(rows).Error
		}},
	}
}

func mapCreates[T any]() []Create[T] {
	asMaps := func(db *gorm.DB, rows []*T) []map[string]any {
		values := make([]map[string]any, len(rows))
		for i, row := range rows {
			values[i] = asMap(db, row, false)
		}
		return values
	}
	return []Create[T]{
		{"Create map by column", false, singly(func(db *gorm.DB, row *T) error { return db.Model(new(T)).Create(asMap(db, row, false)).Error })},
		{"Create map by field", false, singly(func(db *gorm.DB, row *T) error { return db.Model(new(T)).Create(asMap(db, row, true)).Error })},
		{"Create pointer to map", false, singly(func(db *gorm.DB, row *T) error {
			values := asMap(db, row, false)
			return db.Model(new(T)).Create(&values).Error
		})},
		{"Create slice of maps", false, func(db *gorm.DB, rows []*T) error { return db.Model(new(T)).Create(asMaps(db, rows)).Error }},
		{"Create pointer to slice of maps", false, func(db *gorm.DB, rows []*T) error {
			values := asMaps(db, rows)
			return db.Model(new(T)).Create(&values).Error
		}},
		{"Create from expressions", false, singly(func(db *gorm.DB, row *T) error {
			values := asMap(db, row, false)
			for column, value := range values {
				if text, ok := value.(string); ok {
					values[column] = gorm.Expr("TRIM(?)", " "+text)
				}
			}
			return db.Model(new(T)).Create(values).Error
		})},
		{"generic Set and Create", false, singly(func(db *gorm.DB, row *T) error {
			return gorm.G[T](db).Set(clause.Assignments(asMap(db, row, false))).Create(contextOf(db))
		})},
	}
}

func upsertCreates[T any]() []Create[T] {
	upsert := func(conflict clause.OnConflict) func(*gorm.DB, []*T) error {
		return func(db *gorm.DB, rows []*T) error { return db.Clauses(conflict).Create(rows).Error }
	}
	return []Create[T]{
		{"upsert DoNothing", true, upsert(clause.OnConflict{DoNothing: true})},
		{"upsert UpdateAll", true, upsert(clause.OnConflict{UpdateAll: true})},
		{"upsert DoUpdates", true, upsert(onID(clause.AssignmentColumns([]string{"owner_id"})))},
		{"Save struct with an unknown key", true, singly(func(db *gorm.DB, row *T) error {
			var last uint
			err := db.Raw("SELECT COALESCE(MAX(id), 0) FROM ?", clause.Table{Name: schemaOf[T](db).Table}).Scan(&last).Error
			if err != nil {
				return err
			}
			// Far ahead, since PostgreSQL's sequence does not learn of it.
			return db.Save(with(row, "ID", last+1_000_000)).Error
		})},
	}
}

func associationCreates[T any]() []Create[T] {
	throughOwner := func(write func(*gorm.DB, *Owner[T], []*T) error) func(*gorm.DB, []*T) error {
		return func(db *gorm.DB, rows []*T) error {
			owner := &Owner[T]{Name: "owner"}
			if err := db.Create(owner).Error; err != nil {
				return err
			}
			return write(db, owner, rows)
		}
	}
	return []Create[T]{
		{"Create of the owner", true, func(db *gorm.DB, rows []*T) error { return db.Create(&Owner[T]{Name: "owner", Items: rows}).Error }},
		{"Save of the owner, twice", true, throughOwner(func(db *gorm.DB, owner *Owner[T], rows []*T) error {
			owner.Items = rows
			if err := db.Save(owner).Error; err != nil {
				return err
			}
			return db.Save(owner).Error
		})},
		{"association Append", true, throughOwner(func(db *gorm.DB, owner *Owner[T], rows []*T) error {
			return singly(func(db *gorm.DB, row *T) error { return db.Model(owner).Association("Items").Append(row) })(db, rows)
		})},
		{"association Replace", true, throughOwner(func(db *gorm.DB, owner *Owner[T], rows []*T) error {
			return db.Model(owner).Association("Items").Replace(rows)
		})},
	}
}
