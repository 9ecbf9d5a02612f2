package registry

import (
	"database/sql"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// DeletedAt is the Liveness of a gorm.DeletedAt that no behavior has taken over.
type DeletedAt struct {
	field *schema.Field
	// zero is the zeroValue setting: what a live row holds, if not NULL.
	zero sql.NullString
}

// DeletedAtOf returns nil for a model without a gorm.DeletedAt.
func DeletedAtOf(s *schema.Schema) Liveness {
	for _, c := range s.QueryClauses {
		if native, ok := c.(gorm.SoftDeleteQueryClause); ok {
			return DeletedAt{native.Field, native.ZeroValue}
		}
	}
	return nil
}

// Markers implements Liveness.
func (g DeletedAt) Markers() []*schema.Field { return []*schema.Field{g.field} }

// Live implements Liveness.
func (g DeletedAt) Live(_ *gorm.DB, alias string) clause.Expression {
	return clause.Eq{Column: clause.Column{Table: alias, Name: g.field.DBName}, Value: g.zero}
}

// IsLive implements Liveness.
func (g DeletedAt) IsLive(db *gorm.DB, markers change.Tuple) bool {
	return markers[0].Equal(change.ValueOf(db.Statement.Context, g.field, g.zero))
}

// DeletionTime implements Liveness.
func (DeletedAt) DeletionTime(markers change.Tuple) time.Time {
	at, _ := markers[0].Time()
	return at
}

// Expires implements Liveness.
func (DeletedAt) Expires() bool { return false }

// Unmarked implements Liveness.
func (g DeletedAt) Unmarked(db *gorm.DB) string {
	if !g.zero.Valid {
		return db.Statement.Quote(g.field.DBName) + " IS NULL"
	}
	return db.Statement.Quote(g.field.DBName) + " = '" + strings.ReplaceAll(g.zero.String, "'", "''") + "'"
}
