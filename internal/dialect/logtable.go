package dialect

import (
	"reflect"
	"regexp"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// LogColumn is a column of a table that CreateLog makes.
type LogColumn struct{ Name, Type string }

var (
	generatedKey = regexp.MustCompile(`(?i)\s+(primary\s+key|auto_?increment|generated|default|unique|not\s+null)\b.*`)
	serialTypes  = map[string]string{"smallserial": "smallint", "serial": "integer", "bigserial": "bigint"}
)

// KeyCopy is a column that holds the values of a key, without generating them.
func KeyCopy(db *gorm.DB, key *schema.Field, name string) LogColumn {
	typ := generatedKey.ReplaceAllString(ColumnType(db, key), "")
	if plain, serial := serialTypes[strings.ToLower(typ)]; serial {
		typ = plain
	}
	return LogColumn{name, typ}
}

// CreateLog adds a table unless it exists. Its key is the column id, which
// numbers the rows as they come. No column may be NULL. indexes has the columns
// of each index by the last word of its name.
func (d Dialect) CreateLog(db *gorm.DB, table, id string, columns []LogColumn, indexes map[string][]LogColumn) error {
	numbered := map[Dialect]string{sqlite: "integer", postgres: "bigserial", mysql: "bigint AUTO_INCREMENT"}[d]
	definitions := []string{db.Statement.Quote(id) + " " + numbered + " PRIMARY KEY"}
	for _, column := range columns {
		definitions = append(definitions, db.Statement.Quote(column.Name)+" "+column.Type+" NOT NULL")
	}
	create := "CREATE TABLE IF NOT EXISTS " + db.Statement.Quote(table) + " (" + strings.Join(definitions, ", ") + ")"
	if d == mysql {
		create += " ENGINE=InnoDB"
	}
	if _, err := (Conn{DB: db}).Exec(clause.Expr{SQL: create}); err != nil {
		return err
	}
	for word, indexed := range indexes {
		index := Index{Table: table, Name: Identifier("idx", meta.BareName(table), word)}
		for _, column := range indexed {
			index.Fields = append(index.Fields, &schema.Field{DBName: column.Name, DataType: schema.DataType(column.Type), IndirectFieldType: reflect.TypeFor[string]()})
		}
		if err := d.CreateIndex(db, index); err != nil {
			return err
		}
	}
	return nil
}
