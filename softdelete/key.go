package softdelete

import (
	"context"
	"reflect"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// keyOf returns a struct's key. As for GORM's Delete, one set part is enough.
func keyOf(ctx context.Context, table pipeline.Table, row reflect.Value) (change.Tuple, bool) {
	for _, field := range table.Key() {
		if _, zero := field.ValueOf(ctx, row); !zero {
			return change.TupleOf(ctx, table.Key(), row), true
		}
	}
	return nil, false
}

// keyConditions are what Delete would make of the keys in the given values.
func keyConditions(ctx context.Context, table pipeline.Table, values ...any) []clause.Expression {
	var conditions []clause.Expression
	for _, value := range values {
		var keys []change.Tuple
		for _, row := range change.Structs(table.Schema, reflect.ValueOf(value)) {
			if key, ok := keyOf(ctx, table, row); ok {
				keys = append(keys, key)
			}
		}
		if len(keys) > 0 {
			conditions = append(conditions, table.In(table.Key(), keys...))
		}
	}
	return conditions
}
