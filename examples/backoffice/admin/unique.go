package admin

import (
	"fmt"
	"slices"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/translatable"
)

// An index cannot keep a translated field unique, as a language shows the default
// text where it has none. So writes of such a model take turns, and compare.

func (m *model) uniqueFields() []formField {
	return slices.DeleteFunc(slices.Clone(m.form), func(field formField) bool { return !field.Unique })
}

// holders returns the keys of the live rows by the folded text that a locale shows in the field.
func (m *model) holders(tx *gorm.DB, field formField, locale string) (map[string][]uint, error) {
	var rows []struct {
		ID   uint
		Text string
	}
	err := tx.Model(m.blank()).Clauses(translatable.In(locale)).Select("id, ? AS text", own(field.column())).Scan(&rows).Error
	holders := map[string][]uint{}
	for _, row := range rows {
		if text := folded(row.Text); text != "" {
			holders[text] = append(holders[text], row.ID)
		}
	}
	return holders, err
}

// checkUnique notes the inputs whose new text another row shows in that language.
func (f *form) checkUnique(tx *gorm.DB, m *model) error {
	for _, in := range f.inputs {
		source := in
		if in.translation() && in.Value() == "" {
			source = in.original
		}
		if !in.Unique || source.Problem != "" || !in.changed && !source.changed {
			continue
		}
		holders, err := m.holders(tx, in.formField, in.Locale)
		if err != nil {
			return err
		}
		switch {
		case !slices.ContainsFunc(holders[folded(source.Value())], func(id uint) bool { return id != f.row.id() }):
		case source == in:
			in.Problem = "This is taken."
		default:
			in.Problem = fmt.Sprintf("“%s” is taken in this language. Give a translation.", source.Value())
		}
	}
	return nil
}

// sharesUniqueText reports whether one of the live rows shows another's unique text, in any locale.
func (m *model) sharesUniqueText(tx *gorm.DB, ids []uint, locales []string) (bool, error) {
	for _, field := range m.uniqueFields() {
		for _, locale := range locales {
			holders, err := m.holders(tx, field, locale)
			if err != nil {
				return false, err
			}
			for _, sharing := range holders {
				if len(sharing) > 1 && slices.ContainsFunc(sharing, func(id uint) bool { return slices.Contains(ids, id) }) {
					return true, nil
				}
			}
		}
	}
	return false, nil
}
