package store

import (
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// Translations reads and writes a translation table.
type Translations struct {
	Side
	table meta.TranslationTable
}

// Translations returns that for the translation table of a model's table.
func (tx *Tx) Translations(of registry.Table, table meta.TranslationTable) Translations {
	return Translations{tx.Side(of, table.SideTable), table}
}

// Presence is what is known of the translations that a write stores.
type Presence = dialect.Presence

// The values of Presence, which package dialect describes.
const (
	AllStored   = dialect.AllStored
	SomeMissing = dialect.SomeMissing
	NewOwners   = dialect.NewOwners
)

// Merge adds translations, or completes the stored ones. Each row has its owner's key, its
// locale and then a value for each of the columns, where NULL leaves the stored value as it is.
func (t Translations) Merge(columns []string, rows []change.Tuple, presence Presence) error {
	for _, part := range parts(t.tx, rows, len(t.Owner)+1+len(columns)) {
		for _, statement := range t.tx.dialect.Translations().MergeTranslations(t.table, columns, change.Cells(part), presence) {
			if _, err := t.exec(statement); err != nil {
				return err
			}
		}
	}
	return nil
}

// Clear empties one column of the owners' translations in a locale, which are stored.
func (t Translations) Clear(owners []change.Tuple, locale, column string) error {
	// For many rows MySQL would scan the table, and wait for the translations of others.
	byKey := t.tx.dialect.Locks().ByIndex("PRIMARY")
	return t.inLocale(clause.Expr{SQL: "UPDATE ?? SET ? = NULL", Vars: []any{t.SideTable, byKey, clause.Column{Name: column}}}, owners, locale)
}

// Remove deletes the owners' translations in a locale, which are stored.
func (t Translations) Remove(owners []change.Tuple, locale string) error {
	return t.inLocale(clause.Expr{SQL: "DELETE FROM ?", Vars: []any{t.SideTable}}, owners, locale)
}

func (t Translations) inLocale(verb clause.Expression, owners []change.Tuple, locale string) error {
	for _, part := range parts(t.tx, owners, len(t.Owner)) {
		statement := clause.Expr{SQL: "? WHERE ? AND ? = ?", Vars: []any{verb, t.ownedBy(part), t.Column(t.table.Locale), locale}}
		if _, err := t.exec(statement); err != nil {
			return err
		}
	}
	return nil
}

// KeepLocales deletes the owners' rows of all other locales.
func (t Translations) KeepLocales(owners []change.Tuple, locales []string) error {
	for _, part := range parts(t.tx, owners, len(t.Owner)) {
		_, err := t.exec(clause.Expr{
			SQL: "DELETE FROM ? WHERE ? AND ? NOT IN ?", Vars: []any{t.SideTable, t.ownedBy(part), t.Column(t.table.Locale), locales},
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// Translated is some columns of a row in all locales.
type Translated struct {
	Key change.Tuple
	// Own has the values of the model's table, and Locales those of each translation.
	Own     change.Tuple
	Locales map[string]change.Tuple
}

const ownerAlias, translationAlias = "owner_row", "translation_row"

// ReadOwners returns what each key has stored in the fields, or nil where its row is gone.
// The keys must be spelt as the database hands them back, but for a single one.
func (t Translations) ReadOwners(keys []change.Tuple, fields []*schema.Field) ([]*Translated, error) {
	byKey := make(map[string]*Translated, len(keys))
	for _, part := range parts(t.tx, change.Distinct(slices.Clone(keys)), len(t.Key)) {
		rows, err := t.readFrom(t.of, change.Aliased(ownerAlias, t.of.In(t.of.Key(), part...)), fields)
		if err != nil || len(keys) == 1 && len(rows) == 1 {
			return rows, err
		}
		for _, row := range rows {
			byKey[row.Key.ID()] = row
		}
	}
	found := make([]*Translated, len(keys))
	for i, key := range keys {
		found[i] = byKey[key.ID()]
	}
	return found, nil
}

// ReadOwnersIn is ReadOwners for the rows of a query, which selects the key and the fields.
func (t Translations) ReadOwnersIn(query *gorm.DB, fields []*schema.Field) ([]*Translated, error) {
	return t.readFrom(clause.Expr{SQL: "(?)", Vars: []any{query}}, change.All(), fields)
}

func (t Translations) readFrom(owners, where clause.Expression, fields []*schema.Field) ([]*Translated, error) {
	own, translation := slices.Concat(t.of.Key(), fields), append([]*schema.Field{meta.TextColumn(t.table.Locale)}, fields...)
	rows, err := t.tx.Query(t.of, slices.Concat(own, translation), clause.Expr{
		SQL: "SELECT ? FROM ? " + ownerAlias + " LEFT JOIN ? " + translationAlias + " ON ? WHERE ?" + t.tx.suffix(UnderLock),
		Vars: []any{
			sqltext.List(append(meta.Columns(ownerAlias, own), meta.Columns(translationAlias, translation)...)),
			owners, t.SideTable, change.All(t.OwnedBy(translationAlias, ownerAlias)...), where,
		},
	})
	var found []*Translated
	byKey, n := map[string]*Translated{}, len(t.Key)
	for _, row := range rows {
		id := row[:n].ID()
		if byKey[id] == nil {
			byKey[id] = &Translated{Key: row[:n], Own: row[n:len(own)], Locales: map[string]change.Tuple{}}
			found = append(found, byKey[id])
		}
		if locale := row[len(own)]; !locale.IsNull() {
			byKey[id].Locales[locale.Text()] = row[len(own)+1:]
		}
	}
	return found, t.explain(err)
}
