package softdelete

import (
	"context"
	"reflect"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// keyConditions are what Delete would make of the keys in the given values.
func keyConditions(ctx context.Context, table registry.Table, values ...any) []clause.Expression {
	var conditions []clause.Expression
	for _, value := range values {
		var keys []change.Tuple
		for _, row := range change.Structs(table.Schema, reflect.ValueOf(value)) {
			if key, ok := table.KeyOf(ctx, row); ok {
				keys = append(keys, key)
			}
		}
		if len(keys) > 0 {
			conditions = append(conditions, table.In(table.Key(), keys...))
		}
	}
	return conditions
}
