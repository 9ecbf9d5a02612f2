package pipeline

import (
	"database/sql"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// gormDeletedAt does what gorm.DeletedAt does to a write, where the softdelete
// plugin is not registered, so that the other behaviors see rows leave.
type gormDeletedAt struct {
	field *schema.Field
	// zero is the zeroValue setting: what a live row holds, if not NULL.
	zero sql.NullString
}

func standInFor(s *schema.Schema) Rules {
	for _, c := range s.QueryClauses {
		if native, ok := c.(gorm.SoftDeleteQueryClause); ok {
			return gormDeletedAt{native.Field, native.ZeroValue}
		}
	}
	return nil
}

func (gormDeletedAt) Owned() []*schema.Field { return nil }

func (g gormDeletedAt) Plan(w *Write) (*Step, error) {
	if w.Kind == change.Create || w.DB.Statement.Unscoped {
		return nil, nil
	}
	w.Filter(w.Dialect.Unindexed(g.Live(w.DB, clause.CurrentTable)))
	if w.Kind == change.Delete {
		w.Soften()
		w.Assign(g.field, w.Precision.Instant(meta.TimeField{Field: g.field}, w.Now()))
	}
	return &Step{}, nil
}

func (g gormDeletedAt) Markers() []*schema.Field { return []*schema.Field{g.field} }

func (g gormDeletedAt) Live(_ *gorm.DB, alias string) clause.Expression {
	return clause.Eq{Column: clause.Column{Table: alias, Name: g.field.DBName}, Value: g.zero}
}

func (g gormDeletedAt) IsLive(db *gorm.DB, markers change.Tuple) bool {
	return markers[0].Equal(change.ValueOf(db.Statement.Context, g.field, g.zero))
}

func (gormDeletedAt) Expires() bool { return false }

func (g gormDeletedAt) Unmarked(db *gorm.DB) string {
	if !g.zero.Valid {
		return db.Statement.Quote(g.field.DBName) + " IS NULL"
	}
	return db.Statement.Quote(g.field.DBName) + " = '" + strings.ReplaceAll(g.zero.String, "'", "''") + "'"
}
