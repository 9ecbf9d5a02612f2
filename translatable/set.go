package translatable

import (
	"cmp"
	"maps"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// purpose is what one of the package's own updates is for.
type purpose int

const (
	callersWrite purpose = iota
	setting
	removing
)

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
	given, err := s.parse(s.ctx, all)
	for _, locale := range slices.Sorted(maps.Keys(given)) {
		err = cmp.Or(err, s.locales.checkWritable(locale), s.checkPermitted(given[locale], true))
	}
	if err != nil {
		return err
	}
	maps.DeleteFunc(given, func(_ string, values fieldValues) bool { return len(values) == 0 })
	if len(given) == 0 {
		_, err := All(db, row)
		return err
	}
	return s.write(setting, given)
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
		return errDefaultRemoved(locale)
	}
	nothing := fieldValues{}
	for _, f := range s.fields {
		nothing[f] = change.Value{}
	}
	return s.write(removing, localeValues{locale: nothing})
}

func (s subject) write(why purpose, given localeValues) error {
	return s.call.Transact(s.Table, func(tx *store.Tx) error {
		if err := s.call.Admit(tx, s.Row); err != nil {
			return err
		}
		if err := s.update(tx, why, given); err != nil {
			return err
		}
		return s.refreshAll(tx, given)
	})
}

// update is one ordinary update, so that the other behaviors see it. It is made in
// the struct's locale, if that is among those given.
func (s subject) update(tx *store.Tx, why purpose, given localeValues) error {
	held, err := s.structLocale()
	if err != nil {
		return err
	}
	locale := held
	if given[held] == nil {
		locale = slices.Min(slices.Collect(maps.Keys(given)))
	}
	set, others := map[string]any{}, maps.Clone(given)
	for f, value := range given[locale] {
		set[f.DBName] = value.Given()
	}
	delete(others, locale)
	returned := s.returnedFields(set, held == locale)
	db, copied, err := s.updateOfCopy(tx, returned)
	if err != nil {
		return err
	}
	plan := func(w *pipeline.Write) (*pipeline.Step, error) { return s.planFor(w, why, others) }
	result := pipeline.Command{Of: s.rules, Plan: plan, Values: set}.Update(db.Clauses(In(locale)))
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
func (s subject) updateOfCopy(tx *store.Tx, fields []*schema.Field) (*gorm.DB, reflect.Value, error) {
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
	return db, copied, nil
}

// statement has the caller's switches for the other behaviors, such as their Skip.
func (s subject) statement(tx *store.Tx) *gorm.DB {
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

func (s subject) takeOver(tx *store.Tx, from reflect.Value, fields []*schema.Field) error {
	for _, f := range fields {
		if err := tx.Store(s.Struct, f, change.FieldValue(s.ctx, f, from)); err != nil {
			return err
		}
	}
	return nil
}

// refreshAll renews the given locales in the struct's all field, if it has been
// filled. Its next Save would else undo the write.
func (s subject) refreshAll(tx *store.Tx, given localeValues) error {
	all := maps.Clone(s.allOf(s.ctx, s.Struct))
	if len(all) == 0 {
		return nil
	}
	stored, err := s.storeOf(tx, s.Table).ReadOwners([]change.Tuple{s.Key}, s.columns)
	if err != nil || stored[0] == nil {
		return err
	}
	now, err := s.translationsIn(s.ctx, stored[0])
	maps.DeleteFunc(all, func(name string, _ Values) bool {
		locale, _ := s.locales.parse(name) // A malformed one is for Save to report.
		return given[locale] != nil
	})
	for locale := range given {
		if now[locale] != nil {
			all[locale] = now[locale]
		}
	}
	tx.Replace(s.allField.ReflectValueOf(s.ctx, s.Struct), reflect.ValueOf(all))
	return err
}
