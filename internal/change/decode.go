package change

import (
	"reflect"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

// decoder fills in a Request from GORM's statement.
type decoder struct{ *Request }

// Decode reads the statement. The caller must call Close when done with it.
// hookless says that the caller skipped hooks, which makes an update an UpdateColumn.
func Decode(db *gorm.DB, kind Kind, table Table, columns *Columns, hookless bool) (*Request, error) {
	d := decoder{&Request{Kind: kind, Table: table, updateColumn: hookless && kind == Update, columns: columns, stmt: db.Statement}}
	d.saveClauses()
	var err error
	switch kind {
	case Create:
		err = d.decodeCreate()
	case Update:
		err = d.decodeUpdate()
	case Delete:
		d.decodeDelete()
	}
	if err != nil {
		d.Close()
		return nil, err
	}
	return d.Request, nil
}

func (d decoder) decodeDelete() {
	stmt := d.stmt
	d.where = Conditions(stmt)
	models := []reflect.Value{stmt.ReflectValue}
	if stmt.ReflectValue.CanAddr() && stmt.Model != nil && stmt.Dest != stmt.Model {
		models = append(models, reflect.ValueOf(stmt.Model))
	}
	for _, model := range models {
		_, keys := schema.GetIdentityFieldValuesMap(d.ctx(), model, d.Table.Key())
		if column, values := schema.ToQueryValues(stmt.Table, stmt.Schema.PrimaryFieldDBNames, keys); len(values) > 0 {
			d.byKey = append(d.byKey, clause.IN{Column: column, Values: values})
		}
	}
}
