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
// locale and then a value for each of the fields, where NULL leaves the stored value as it is.
func (t Translations) Merge(fields []*schema.Field, rows []change.Tuple, presence Presence) error {
	for _, part := range parts(t.tx, rows, len(t.Owner)+1+len(fields)) {
		statements := t.tx.dialect.Translations().MergeTranslations(t.table, meta.ColumnNames(fields), change.Cells(part), presence)
		last := len(statements) - 1
		for _, first := range statements[:last] {
			if _, err := t.tx.exec(t.of, first); err != nil {
				return t.explain(err)
			}
		}
		if err := t.write(statements[last], len(part), func(short bool) expected { return t.merged(fields, part, short) }); err != nil {
			return err
		}
	}
	return nil
}

// merged is what Merge expects. A trigger may change any but a Deciding value, so the
// others are only compared to tell whether a row that was not counted has been passed over.
func (t Translations) merged(fields []*schema.Field, rows []change.Tuple, short bool) expected {
	e := t.expect(t.locale(), columnsOf(fields), rows, hasValues)
	for _, row := range e.rows {
		for i, field := range fields {
			if row.values[i].IsNull() || !short && !slices.Contains(t.of.Deciding, field) {
				row.values[i] = change.Unknown()
			}
		}
	}
	return e
}

func (t Translations) locale() columns {
	return columnsOf([]*schema.Field{meta.TextColumn(t.table.Locale)})
}

// Clear empties one column of each owner's translation in each of the locales. All of those are stored.
func (t Translations) Clear(owners []change.Tuple, locales []string, field *schema.Field) error {
	// For many rows MySQL would scan the table, and wait for the translations of others.
	byKey := t.tx.dialect.Locks().ByIndex("PRIMARY")
	verb := clause.Expr{SQL: "UPDATE ?? SET ? = NULL", Vars: []any{t.SideTable, byKey, clause.Column{Name: field.DBName}}}
	return t.inLocales(verb, owners, locales, []*schema.Field{field}, hasValues)
}

// Remove deletes each owner's translation in each of the locales. All of those are stored.
func (t Translations) Remove(owners []change.Tuple, locales []string) error {
	return t.inLocales(clause.Expr{SQL: "DELETE FROM ?", Vars: []any{t.SideTable}}, owners, locales, nil, isGone)
}

// inLocales runs a statement on the owners' translations, which leaves them gone or with NULL in the fields.
func (t Translations) inLocales(
	verb clause.Expression, owners []change.Tuple, locales []string, emptied []*schema.Field, want want,
) error {
	inLocales := clause.IN{Column: t.Column(t.table.Locale)}
	for _, locale := range locales {
		inLocales.Values = append(inLocales.Values, locale)
	}
	for _, part := range parts(t.tx, owners, len(t.Owner)*len(locales)) {
		statement := clause.Expr{SQL: "? WHERE ? AND ?", Vars: []any{verb, t.ownedBy(part), inLocales}}
		err := t.write(statement, len(part)*len(locales), func(bool) expected {
			rows := make([]change.Tuple, 0, len(part)*len(locales))
			for _, owner := range part {
				for _, locale := range locales {
					key := slices.Concat(owner, change.Tuple{change.Text(locale)})
					rows = append(rows, append(key, make(change.Tuple, len(emptied))...))
				}
			}
			return t.expect(t.locale(), columnsOf(emptied), rows, want)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// KeepLocales deletes the owners' rows of all other locales. No read uses one that stays, so nothing is compared.
func (t Translations) KeepLocales(owners []change.Tuple, locales []string) error {
	for _, part := range parts(t.tx, owners, len(t.Owner)) {
		_, err := t.tx.exec(t.of, clause.Expr{
			SQL: "DELETE FROM ? WHERE ? AND ? NOT IN ?", Vars: []any{t.SideTable, t.ownedBy(part), t.Column(t.table.Locale), locales},
		})
		if err != nil {
			return t.explain(err)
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
