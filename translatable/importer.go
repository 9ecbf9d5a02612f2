package translatable

import (
	"fmt"
	"strings"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// importPage is how many rows of its source an import has in memory.
const importPage = 5000

// importer copies values from any source to a model's translations.
type importer struct {
	wholeTable
	tx     *store.Tx
	copied int64
}

// imported is one value of one row in one locale. Key and value are as a driver returns them.
type imported struct {
	// source names the row that it comes from, and number is that row's there.
	source string
	number int64
	key    []any
	locale string
	// name is what the source calls the field, and field its place among the model's, or -1.
	name  string
	field int
	value any
}

// runImport has read give the values to copyAll, page by page, in one transaction.
func runImport(db *gorm.DB, model any, read func(*importer) error) (int64, error) {
	w, err := wholeTableOf(db, model)
	if err != nil {
		return 0, err
	}
	im := &importer{wholeTable: w}
	err = w.call.Transact(w.table, func(tx *store.Tx) error {
		im.tx, im.copied = tx, 0
		if err := w.checkMigrated(tx, w.table); err != nil {
			return err
		}
		return read(im)
	})
	if err != nil {
		return 0, err
	}
	return im.copied, nil
}

func (im *importer) copyAll(values []imported) error {
	keys := make([]change.Tuple, len(values))
	for i, v := range values {
		var err error
		if keys[i], err = im.keyOf(v); err != nil {
			return im.blame(v, err)
		}
	}
	held, err := im.hold(im.tx, keys)
	if err != nil {
		return err
	}
	defer im.tx.ForgetLocks() // Their names would fill the memory.
	if keys, err = im.tx.AsFound(im.table, im.table.Key(), keys, held); err != nil {
		return err
	}
	changes, err := im.changesOf(values, keys)
	if err != nil {
		return err
	}
	if err := changes.save(im.storeOf(im.tx, im.table), im.rules); err != nil {
		return err
	}
	return im.renewIndex(im.tx, im.table, held)
}

// changesOf takes each value's key as its row has it, or nil.
func (im *importer) changesOf(values []imported, owners []change.Tuple) (changeSet, error) {
	changes := changeSet{presence: store.SomeMissing}
	translations := map[[2]string]change.Tuple{}
	for i, v := range values {
		if owners[i] == nil {
			continue
		}
		locale, value, err := im.decode(v)
		if err != nil {
			return changes, im.blame(v, err)
		}
		if value.IsNull() {
			continue
		}
		id := [2]string{owners[i].ID(), locale}
		if translations[id] == nil {
			translations[id] = make(change.Tuple, len(im.fields))
			changes.put(locale, translations[id], func() change.Tuple { return owners[i] })
		}
		translations[id][v.field] = value
		im.copied++
	}
	return changes, nil
}

func (im *importer) keyOf(v imported) (key change.Tuple, err error) {
	fields := im.table.Key()
	if len(v.key) != len(fields) {
		return nil, fmt.Errorf("the key has %d parts, not %d: %w", len(v.key), len(fields), gorm.ErrInvalidData)
	}
	key = make(change.Tuple, len(fields))
	for i := 0; i < len(fields) && err == nil; i++ {
		key[i], err = readImported(im.tx.DB.Statement.Context, fields[i], v.key[i])
	}
	return key, err
}

// decode gives NULL for a value in the default locale.
func (im *importer) decode(v imported) (locale string, value change.Value, err error) {
	if locale, err = im.locales.parse(v.locale); err != nil || locale == im.locales.standard {
		return locale, value, err
	}
	if err := im.locales.checkWritable(locale); err != nil {
		return "", value, err
	}
	if v.field < 0 {
		return "", value, fmt.Errorf("no translated field has that name (tag one, or delete those rows): %w",
			ErrNotTranslatable)
	}
	value, err = readImported(im.tx.DB.Statement.Context, im.columns[v.field], v.value)
	return locale, value, err
}

func (im *importer) blame(v imported, err error) error {
	key := make([]string, len(v.key))
	for i, part := range v.key {
		key[i] = textOf(part)
	}
	return fmt.Errorf("translatable: %s row %d (%s of %s %.100s in %.40s): %w",
		v.source, v.number, v.name, im.model.Name, strings.Join(key, " "), v.locale, err)
}
