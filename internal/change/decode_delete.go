package change

import (
	"reflect"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

func (w *Write) decodeDelete() {
	stmt := w.stmt
	w.where = Conditions(stmt)
	models := []reflect.Value{stmt.ReflectValue}
	if stmt.ReflectValue.CanAddr() && stmt.Model != nil && stmt.Dest != stmt.Model {
		models = append(models, reflect.ValueOf(stmt.Model))
	}
	for _, model := range models {
		_, keys := schema.GetIdentityFieldValuesMap(w.ctx(), model, w.Table.Key())
		if column, values := schema.ToQueryValues(stmt.Table, stmt.Schema.PrimaryFieldDBNames, keys); len(values) > 0 {
			w.byKey = append(w.byKey, clause.IN{Column: column, Values: values})
		}
	}
}
