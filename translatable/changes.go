package translatable

import (
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// changeSet is what a write does to the translation table. It is saved by sets,
// so that the number of statements does not grow with the rows.
type changeSet struct {
	puts    []put
	erasers []*eraser
	// presence is what is known of the translations of puts.
	presence store.Presence
}

// keyFunc returns a row's key once the row has been written.
type keyFunc func() change.Tuple

type put struct {
	key    keyFunc
	locale string
	// values follows rules.fields, with NULL for those that stay as they are.
	values change.Tuple
}

// eraser clears one field of some rows' translations, or with no field removes them.
type eraser struct {
	locale string
	field  *schema.Field
	keys   []keyFunc
}

func (c *changeSet) empty() bool { return len(c.puts)+len(c.erasers) == 0 }

func (c *changeSet) put(locale string, values change.Tuple, key keyFunc) {
	c.puts = append(c.puts, put{key, locale, values})
}

func (c *changeSet) clear(locale string, field *schema.Field, key keyFunc) {
	i := slices.IndexFunc(c.erasers, func(e *eraser) bool { return e.locale == locale && e.field == field })
	if i < 0 {
		i, c.erasers = len(c.erasers), append(c.erasers, &eraser{locale: locale, field: field})
	}
	c.erasers[i].keys = append(c.erasers[i].keys, key)
}

func (c *changeSet) remove(locale string, key keyFunc) { c.clear(locale, nil, key) }

func (c *changeSet) save(to store.Translations, r *rules) error {
	columns, rows, err := c.merged(r)
	if err == nil {
		err = to.Merge(columns, rows, c.presence)
	}
	for _, e := range c.erasures() {
		if err == nil {
			err = e.run(to)
		}
	}
	return err
}

// erasure is the erasers of one field that have the same rows, which one statement serves.
type erasure struct {
	field   *schema.Field
	keys    []change.Tuple
	locales []string
}

func (c *changeSet) erasures() (all []*erasure) {
	type sameRows struct {
		field *schema.Field
		keys  string
	}
	known := map[sameRows]*erasure{}
	for _, e := range c.erasers {
		keys := make([]change.Tuple, len(e.keys))
		for i, key := range e.keys {
			keys[i] = key()
		}
		id := sameRows{e.field, slices.Concat(keys...).ID()}
		if known[id] == nil {
			known[id] = &erasure{field: e.field, keys: keys}
			all = append(all, known[id])
		}
		known[id].locales = append(known[id].locales, e.locale)
	}
	return all
}

func (e *erasure) run(on store.Translations) error {
	if e.field == nil {
		return on.Remove(e.keys, e.locales)
	}
	return on.Clear(e.keys, e.locales, e.field)
}

// merged returns the puts as rows for Merge, in the columns that any of them fills.
func (c *changeSet) merged(r *rules) (columns []*schema.Field, rows []change.Tuple, err error) {
	var filled []int
	for i, f := range r.fields {
		if slices.ContainsFunc(c.puts, func(p put) bool { return !p.values[i].IsNull() }) {
			filled, columns = append(filled, i), append(columns, f.Field)
		}
	}
	rows = make([]change.Tuple, len(c.puts))
	for n, p := range c.puts {
		key := p.key()
		if !key.Complete() {
			return nil, nil, r.errNoKey()
		}
		rows[n] = append(append(make(change.Tuple, 0, len(key)+1+len(filled)), key...), change.Text(p.locale))
		for _, i := range filled {
			rows[n] = append(rows[n], p.values[i])
		}
	}
	return columns, rows, nil
}
