package together_test

import (
	"database/sql"
	"database/sql/driver"
	"reflect"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

// Version stands in for the field of gorm.io/plugin/optimisticlock, by what that documents: an update
// wants the model's version unless it is zero or the update Unscoped, ignores a version among
// its values, and counts the stored one up. For that it turns a struct in Dest into a map.
type Version sql.NullInt64

func (v *Version) Scan(value any) error        { return (*sql.NullInt64)(v).Scan(value) }
func (v Version) Value() (driver.Value, error) { return sql.NullInt64(v).Value() }

func (Version) UpdateClauses(field *schema.Field) []clause.Interface {
	return []clause.Interface{versionCheck{field}}
}

type versionCheck struct{ field *schema.Field }

func (versionCheck) Name() string               { return "" }
func (versionCheck) Build(clause.Builder)       {}
func (versionCheck) MergeClause(*clause.Clause) {}

func (c versionCheck) ModifyStatement(stmt *gorm.Statement) {
	const done = "version_checked"
	if _, again := stmt.Clauses[done]; again {
		return
	}
	stmt.Clauses[done] = clause.Clause{}
	column := clause.Column{Table: clause.CurrentTable, Name: c.field.DBName}
	if stmt.ReflectValue.Kind() == reflect.Struct && !stmt.Unscoped {
		if version, zero := c.field.ValueOf(stmt.Context, stmt.ReflectValue); !zero {
			stmt.AddClause(clause.Where{Exprs: []clause.Expression{clause.Eq{Column: column, Value: version}}})
		}
	}
	if patch := reflect.Indirect(reflect.ValueOf(stmt.Dest)); patch.Kind() == reflect.Struct {
		stmt.Dest = valuesOf(stmt, patch)
	}
	if values, isMap := stmt.Dest.(map[string]any); isMap {
		values[c.field.DBName] = gorm.Expr("? + 1", clause.Column{Name: c.field.DBName})
	}
}

// valuesOf has the selected or non-zero columns, the key among them, and leaves the update time to GORM.
func valuesOf(stmt *gorm.Statement, patch reflect.Value) map[string]any {
	parsed, values := &gorm.Statement{DB: stmt.DB}, map[string]any{}
	if stmt.AddError(parsed.Parse(stmt.Dest)) != nil {
		return values
	}
	selected, _ := stmt.SelectAndOmitColumns(false, true)
	for name, field := range parsed.Schema.FieldsByDBName {
		if value, zero := field.ValueOf(stmt.Context, patch); field.AutoUpdateTime == 0 && (selected[name] || !zero) {
			values[name] = value
		}
	}
	return values
}
