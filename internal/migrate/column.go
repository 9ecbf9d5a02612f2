package migrate

import (
	"strconv"
	"strings"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
)

// Column is a column as the catalog has it, or as a side table is to get it.
type Column = dialect.StoredColumn

// Varchar is a column of at most so many characters.
func Varchar(name string, length int) Column {
	return Column{Name: name, SQL: "varchar(" + strconv.Itoa(length) + ")", Type: dialect.Type{Length: length}}
}

// TextLike is a column of text of any length, which compares as another column does.
func TextLike(name string, other Column) Column {
	column := Column{Name: name, SQL: "text", Type: dialect.Type{Kind: dialect.Text}}
	if _, collation, has := strings.Cut(other.SQL, " COLLATE "); has {
		column.SQL += " COLLATE " + collation
	}
	return column
}

// Collated gives a column the collation that the model declares, where the catalog does not tell it. collation may be "".
func (c *Comparison) Collated(column Column, collation string) Column {
	if collation != "" && !c.catalog.TellsCollations() {
		column.SQL += " COLLATE " + collation
	}
	return column
}
