package dialect

import (
	"reflect"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// CreateLog adds a table unless it exists. Its key is the column id, which
// numbers the rows as they come. No column may be NULL. indexes has the columns
// of each index by the last word of its name.
func (d Catalog) CreateLog(db *gorm.DB, table, id string, columns []StoredColumn, indexes map[string][]StoredColumn) error {
	numbered := map[Catalog]string{sqlite: "integer", postgres: "bigserial", mysql: "bigint AUTO_INCREMENT"}[d]
	definitions := []string{db.Statement.Quote(id) + " " + numbered + " PRIMARY KEY"}
	for _, column := range columns {
		definitions = append(definitions, db.Statement.Quote(column.Name)+" "+column.Type+" NOT NULL")
	}
	create := "CREATE TABLE IF NOT EXISTS " + db.Statement.Quote(table) + " (" + strings.Join(definitions, ", ") + ")"
	if d == mysql {
		create += " ENGINE=InnoDB"
	}
	if err := execText(db, create); err != nil {
		return err
	}
	for word, indexed := range indexes {
		index := Index{Table: table, Name: Identifier("idx", meta.BareName(table), word)}
		for _, column := range indexed {
			typ, _, _ := strings.Cut(column.Type, " COLLATE ")
			index.Fields = append(index.Fields, &schema.Field{DBName: column.Name, DataType: schema.DataType(typ), IndirectFieldType: reflect.TypeFor[string]()})
		}
		if err := d.CreateIndex(db, index); err != nil {
			return err
		}
	}
	return nil
}

// DeleteFromLog is the statement that removes the rows with the ids, and locks
// no others. other is any further column.
func (d Lookups) DeleteFromLog(table, id, other string, ids []any) clause.Expression {
	name, where := clause.Table{Name: table}, clause.IN{Column: clause.Column{Name: id}, Values: ids}
	if hint := Locks(d).ByKey(); hint != "" {
		// Only this form takes a hint.
		return clause.Expr{SQL: "DELETE ? FROM ?" + hint + " WHERE ? AND ?", Vars: []any{name, name, where, DeleteByKey(other)}}
	}
	return clause.Expr{SQL: "DELETE FROM ? WHERE ?", Vars: []any{name, where}}
}
