package sluggable

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

// translations is a table's translation table. It is zero where there is none.
type translations struct {
	registry.Translations
	of registry.Table
}

func translationsOf(table registry.Table) translations {
	if table.Localizer == nil {
		return translations{}
	}
	return translations{table.Localizer.Translations(table.Name), table}
}

func (t translations) in(tx *store.Tx) store.Side { return tx.Side(t.of, t.SideTable) }

func (t translations) has(field *schema.Field) bool { return slices.Contains(t.Fields, field) }

// translatedSlug is one stored translation of a slug.
type translatedSlug struct {
	key          change.Tuple
	locale, text string
}

// slugs reads a slug's translations for the rows with the keys, as far as they meet the conditions.
func (t translations) slugs(
	tx *store.Tx, slug *schema.Field, keys []change.Tuple, conditions ...clause.Expression,
) ([]translatedSlug, error) {
	where := change.All(append(conditions, clause.Neq{Column: t.Column(slug.DBName)})...)
	// The slug's field also stands for the locale, which is text too.
	rows, err := t.in(tx).Read(keys, []string{t.Locale, slug.DBName}, []*schema.Field{slug, slug}, where)
	found := make([]translatedSlug, len(rows))
	for i, row := range rows {
		found[i] = translatedSlug{row.Owner, row.Values[0].Text(), row.Values[1].Text()}
	}
	return found, err
}

// checkPlace refuses a scope or parent that differs from locale to locale.
func (f *slugField) checkPlace(t translations) error {
	for _, field := range f.place() {
		if t.has(field) {
			return f.tag.Errorf("%s is translated, and a slug has one scope and parent in all locales (remove one of the tags)", field.Name)
		}
	}
	return nil
}

// slugOf names the slug that a locale shows for a row, by the ID of some of its columns.
type slugOf struct{ key, locale string }

// shownSlugs reads the slugs that the locales show for the rows whose columns hold
// the tuples. A missing row has NULL.
func shownSlugs(tx *store.Tx, table registry.Table, slug *schema.Field, by []*schema.Field, tuples []change.Tuple, locales []string, reading store.Reading) (map[slugOf]change.Value, error) {
	n := len(by)
	rows, err := tx.SelectIn(store.Query{Table: table, Fields: slices.Concat(by, []*schema.Field{slug}, table.Key()), Reading: reading}, by, tuples)
	if err != nil {
		return nil, err
	}
	same, err := tx.Matcher(table, by, change.Leading(rows, n), tuples)
	if err != nil {
		return nil, err
	}
	found, keys := make(map[string]change.Tuple, len(rows)), make([]change.Tuple, len(rows))
	for i, row := range rows {
		found[same.ID(row[:n])], keys[i] = row, row[n+1:]
	}
	t, translated := translationsOf(table), map[slugOf]string{}
	if t.has(slug) && slices.Max(locales) != "" {
		stored, err := t.slugs(tx, slug, keys, t.shownBy(tx, locales))
		if err != nil {
			return nil, err
		}
		for _, one := range stored {
			translated[slugOf{one.key.ID(), one.locale}] = one.text
		}
	}
	shown := make(map[slugOf]change.Value, len(tuples))
	for _, locale := range locales {
		chain := t.chain(tx, locale)
		for _, tuple := range tuples {
			row := found[same.ID(tuple)]
			if row == nil {
				continue
			}
			id := slugOf{tuple.ID(), locale}
			shown[id] = row[n]
			for _, fallback := range slices.Backward(chain) {
				if text, has := translated[slugOf{row[n+1:].ID(), fallback}]; has {
					shown[id] = change.Text(text)
				}
			}
		}
	}
	return shown, nil
}

// shownBy is the condition for the translations that any of the locales can show.
func (t translations) shownBy(tx *store.Tx, locales []string) clause.Expression {
	var sources []string
	for _, locale := range locales {
		sources = append(sources, t.chain(tx, locale)...)
	}
	slices.Sort(sources)
	return clause.Expr{SQL: "? IN ?", Vars: []any{t.Column(t.Locale), slices.Compact(sources)}}
}

// chain returns the locales that a row's locale shows translations of, best first.
func (t translations) chain(tx *store.Tx, locale string) []string {
	if t.Name == "" || locale == "" {
		return nil
	}
	// A row's locale is well-formed.
	chain, _ := t.of.Localizer.Locales(tx.Session().Clauses(switches.Locale.Is(locale)))
	return chain
}
