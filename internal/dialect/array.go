package dialect

import (
	"reflect"
	"strconv"
	"strings"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// arraySet is a RowSet that binds one array per column, so that PostgreSQL plans
// it once for any number of rows. It is false on other databases, and for values
// other than text and whole numbers.
func (d Dialect) arraySet(table string, columns []string, values [][]any) (clause.Expression, bool) {
	if d != postgres {
		return nil, false
	}
	arrays, names := make([]clause.Expression, len(columns)), make([]clause.Column, len(columns))
	for i, column := range columns {
		literal, ok := arrayLiteral(values[i])
		if !ok {
			return nil, false
		}
		names[i] = clause.Column{Name: column}
		// The second array is never used, and gives the first the column's type.
		// Its NULL makes that a domain's base type, as a value that is only looked
		// for need not pass the domain's checks.
		arrays[i] = clause.Expr{SQL: "COALESCE(?, ARRAY[?, NULL])", Vars: []any{literal, nullLike(table, column)}}
	}
	return clause.Expr{
		SQL:  "SELECT row_index - 1 AS row_index, ? FROM unnest(?) WITH ORDINALITY AS given (?, row_index)",
		Vars: []any{sqltext.List(names), sqltext.List(arrays), sqltext.List(names)},
	}, true
}

// maySpellParts reports whether text may be the spelling of an array or a
// composite value, which unnest would take apart.
func maySpellParts(text string) bool {
	text = strings.TrimSpace(text)
	return text != "" && strings.IndexByte("{[(", text[0]) >= 0
}

var escapeElement = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

func arrayLiteral(values []any) (string, bool) {
	const likely = 24
	literal := make([]byte, 0, likely*len(values))
	for _, value := range values {
		literal = append(literal, ',')
		switch value := value.(type) {
		case string:
			if maySpellParts(value) {
				return "", false
			}
			literal = append(append(append(literal, '"'), escapeElement.Replace(value)...), '"')
		case int, int8, int16, int32, int64:
			literal = strconv.AppendInt(literal, reflect.ValueOf(value).Int(), 10)
		case uint, uint8, uint16, uint32, uint64:
			literal = strconv.AppendUint(literal, reflect.ValueOf(value).Uint(), 10)
		default:
			return "", false
		}
	}
	literal[0] = '{'
	return string(append(literal, '}')), true
}
