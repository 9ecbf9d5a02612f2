package translatable

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/switches"
	"github.com/gorm-behaviors/behaviors/internal/transaction"
)

// purpose is what one of the package's own updates is for.
type purpose int

const (
	callersWrite purpose = iota
	setting
	removing
)

const purposeSwitch switches.Switch[purpose] = "translatable:purpose"

// Set stores fields of a row in a locale, even where they equal the fallback.
// A nil value clears that field's translation. In the default locale it updates
// the row itself.
//
// row is a pointer to a model with its key set. Slugs are built and stamps
// move, but no hooks run. The struct gets the new stamps, and the new text only
// if it is in that locale: by its locale field, or else by db's locale.
func Set(db *gorm.DB, row any, locale string, values Values) error {
	return SetAll(db, row, Translations{locale: values})
}

// SetAll is Set for several locales, all or nothing. Locales and fields that
// are not named stay as they are.
func SetAll(db *gorm.DB, row any, all Translations) error {
	s, err := subjectOf(db, row)
	if err != nil {
		return err
	}
	sets := map[string]map[string]any{}
	for _, given := range slices.Sorted(maps.Keys(all)) {
		locale, err := s.locales.parse(given)
		if err != nil {
			return err
		}
		if _, twice := sets[locale]; twice {
			return fmt.Errorf("translatable: %s is given twice, once as %q (keep one): %w", locale, given, ErrInvalidLocale)
		}
		if err := s.locales.checkWritable(locale); err != nil {
			return err
		}
		if sets[locale], err = s.assignments(s.ctx, all[given]); err != nil {
			return err
		}
	}
	maps.DeleteFunc(sets, func(_ string, set map[string]any) bool { return len(set) == 0 })
	if len(sets) == 0 {
		_, err := All(db, row)
		return err
	}
	return s.call.Transact(s.Table, func(tx *transaction.Tx) error {
		if err := s.call.Admit(tx, s.Row); err != nil {
			return err
		}
		locales := s.fallbacksFirst(slices.Sorted(maps.Keys(sets)))
		if err := s.lockAll(tx, locales, sets); err != nil {
			return err
		}
		for _, locale := range locales {
			if err := s.update(tx, setting, locale, sets[locale]); err != nil {
				return err
			}
		}
		return nil
	})
}

// lockAll takes the slugs of all locales in one step. Taken locale by locale,
// they would be out of order.
func (s subject) lockAll(tx *transaction.Tx, locales []string, sets map[string]map[string]any) error {
	if len(locales) < 2 || !tx.Locks.TakesLocks() {
		return nil
	}
	locks := lock.NewSet(s.Table.Table)
	for _, locale := range locales {
		db, _, err := s.updateOfCopy(tx, setting, locale, nil)
		if err == nil {
			err = pipeline.AddLocksOfUpdate(tx, db, sets[locale], locks)
		}
		if err != nil {
			return err
		}
	}
	return tx.Locks.Take(locks)
}

// Remove deletes a row's translation in a locale, if it has one. Locales does
// not limit it. The default locale cannot be removed.
func Remove(db *gorm.DB, row any, locale string) error {
	s, err := subjectOf(db, row)
	if err != nil {
		return err
	}
	if locale, err = s.locales.parse(locale); err != nil {
		return err
	}
	if locale == s.locales.standard {
		return fmt.Errorf("translatable: %s is the default locale, which the row itself holds (delete the row): %w", locale, ErrInvalidLocale)
	}
	nothing := map[string]any{}
	for _, f := range s.fields {
		nothing[f.DBName] = nil
	}
	return s.call.Transact(s.Table, func(tx *transaction.Tx) error {
		if err := s.call.Admit(tx, s.Row); err != nil {
			return err
		}
		return s.update(tx, removing, locale, nothing)
	})
}

// fallbacksFirst orders locales so that a slug is built from the new fallback text.
func (s subject) fallbacksFirst(locales []string) []string {
	slices.SortStableFunc(locales, func(a, b string) int { return len(s.locales.chain(a)) - len(s.locales.chain(b)) })
	return locales
}

// update is an ordinary update in the locale, so that the other behaviors see
// it.
func (s subject) update(tx *transaction.Tx, why purpose, locale string, set map[string]any) error {
	held, err := s.structLocale()
	if err != nil {
		return err
	}
	returned := s.returnedFields(set, held == locale)
	db, copied, err := s.updateOfCopy(tx, why, locale, returned)
	if err != nil {
		return err
	}
	result := db.Updates(set)
	switch {
	case result.Error != nil:
		return result.Error
	case result.RowsAffected > 0:
		return s.takeOver(tx, copied, returned)
	case why == removing:
		// Either the translation is missing, which is as asked, or the row.
		return s.statement(tx).Clauses(In("")).Where(s.byKey()).Take(s.blank().Interface()).Error
	}
	return gorm.ErrRecordNotFound
}

// updateOfCopy prepares an update on a struct with the row's key and the given
// fields, since the caller's may hold another locale.
func (s subject) updateOfCopy(tx *transaction.Tx, why purpose, locale string, fields []*schema.Field) (*gorm.DB, reflect.Value, error) {
	copied := s.blank().Elem()
	for _, f := range slices.Concat(s.Table.Key(), fields) {
		if err := change.FieldValue(s.ctx, f, s.Struct).Store(s.ctx, f, copied); err != nil {
			return nil, copied, err
		}
	}
	db := s.statement(tx).Model(copied.Addr().Interface())
	if slices.ContainsFunc(s.Key, change.Value.IsZero) {
		db = db.Where(s.byKey()) // GORM leaves the zero parts of a key out.
	}
	return db.Clauses(In(locale), purposeSwitch.Is(why)), copied, nil
}

// statement has the caller's switches for the other behaviors, such as their Skip.
func (s subject) statement(tx *transaction.Tx) *gorm.DB {
	db := tx.Internal(s.Table)
	s.call.DB.Statement.Settings.Range(func(key, value any) bool {
		db.Statement.Settings.LoadOrStore(key, value)
		return true
	})
	db.Statement.Settings.Delete(string(translated))
	db.Statement.Unscoped = s.call.DB.Statement.Unscoped
	return db
}

// structLocale is the locale whose text the caller's struct holds.
func (s subject) structLocale() (string, error) {
	if label, err := s.labelOf(s.ctx, s.Struct); label != "" || err != nil {
		return label, err
	}
	c, err := s.locales.choiceOf(s.call.Scoped(s.blank().Interface()))
	return c.locale, err
}

// returnedFields lists the fields in which an update leaves the caller's struct behind.
func (s subject) returnedFields(set map[string]any, sameLocale bool) []*schema.Field {
	var fields []*schema.Field
	for _, name := range s.model.DBNames {
		f := s.model.FieldsByDBName[name]
		_, given := set[name]
		if (given || s.Table.Owns(f) || f.AutoUpdateTime > 0) && (sameLocale || s.field(name) == nil) {
			fields = append(fields, f)
		}
	}
	return fields
}

func (s subject) takeOver(tx *transaction.Tx, from reflect.Value, fields []*schema.Field) error {
	for _, f := range fields {
		if err := tx.Store(s.Struct, f, change.FieldValue(s.ctx, f, from)); err != nil {
			return err
		}
	}
	return nil
}
