package migrate

import (
	"strconv"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
)

// Column is a column as the catalog has it, or as a side table is to get it.
type Column = dialect.StoredColumn

// Varchar is a column of at most so many characters.
func Varchar(name string, length int) Column {
	return Column{Name: name, SQL: "varchar(" + strconv.Itoa(length) + ")", Type: dialect.Type{Length: length}}
}
