package dialect

import (
	"database/sql"
	"errors"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// RebuildsTables reports whether GORM alters a table by copying it to
// name__temp, dropping it and renaming the copy.
func (d Catalog) RebuildsTables() bool { return d == sqlite }

// SpareTranslations runs a raw statement. Where that is a step of GORM's
// rebuild of a translated table, it lets the drop pass the translations'
// foreign key, and gives the new table its triggers. sideTablesOf names the
// tables that may have such a key.
func SpareTranslations(c Conn, db *gorm.DB, run func(*gorm.DB), sideTablesOf func(table string) []string) error {
	statement := db.Statement.SQL.String()
	table, drops := strings.CutPrefix(statement, "DROP TABLE `")
	renames := false
	if strings.HasPrefix(statement, "ALTER TABLE `") {
		_, table, renames = strings.Cut(statement, "__temp` RENAME TO `")
	}
	_, within := db.Statement.ConnPool.(gorm.TxCommitter)
	if rebuilds := (drops || renames) && within && !db.DryRun && db.Error == nil; !rebuilds {
		run(db)
		return nil
	}
	table = strings.TrimSuffix(table, "`")
	var tied []meta.SideTable
	for _, name := range sideTablesOf(table) {
		t, err := tiedTranslations(c, table, name)
		if err != nil {
			return err
		}
		if len(t.Owner) > 0 {
			tied = append(tied, t)
		}
	}
	if drops && len(tied) > 0 {
		return dropForRebuild(c, db, table, run)
	}
	run(db)
	var err error
	for i := 0; i < len(tied) && db.Error == nil && err == nil; i++ {
		var triggers []string
		triggers, err = Catalog(sqlite).MissingTriggers(c, tied[i])
		for _, trigger := range triggers {
			err = errors.Join(err, c.Run(trigger))
		}
	}
	return err
}

// tiedTranslations reads the foreign key from the translations to their table.
func tiedTranslations(c Conn, table, translations string) (meta.SideTable, error) {
	t := meta.SideTable{Name: translations, Of: table}
	query := clause.Expr{
		SQL: `SELECT "from", "to" FROM pragma_foreign_key_list(?) WHERE "table" = ? ` +
			"AND EXISTS (SELECT 1 FROM sqlite_master WHERE name = ? AND instr(sql, ?) > 0) ORDER BY seq",
		Vars: []any{translations, table, translations, ForeignKeyName(t)},
	}
	err := c.Query(query, func(rows *sql.Rows) error {
		var owner, key string
		err := rows.Scan(&owner, &key)
		t.Owner, t.Key = append(t.Owner, owner), append(t.Key, key)
		return err
	})
	return t, err
}

func dropForRebuild(c Conn, db *gorm.DB, table string, run func(*gorm.DB)) error {
	var copies, deferred int
	err := c.Scan(clause.Expr{
		SQL:  "SELECT (SELECT COUNT(*) FROM sqlite_master WHERE name = ?), defer_foreign_keys FROM pragma_defer_foreign_keys",
		Vars: []any{table + "__temp"},
	}, &copies, &deferred)
	if err != nil {
		return err
	}
	if copies == 0 || deferred != 0 {
		run(db)
		return nil
	}
	if err := c.Run("PRAGMA defer_foreign_keys = ON"); err != nil {
		return err
	}
	run(db)
	// This forgets the violations, which the renaming of the copy mends.
	return c.Run("PRAGMA defer_foreign_keys = OFF")
}
