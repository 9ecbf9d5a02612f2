package admin

import (
	"fmt"
	"regexp"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/translatable"
)

var numbers = regexp.MustCompile(`\d+`)

func (f formField) isSlug() bool { return f.column().Tag.Get("sluggable") != "" }

// slugNotes tells of each typed slug that was stored as another.
func (f *form) slugNotes(tx *gorm.DB) (notes string, err error) {
	for _, in := range f.inputs {
		typed := in.Value()
		if !in.isSlug() || !in.changed || typed == "" {
			continue
		}
		var stored string
		if err := tx.Model(f.row.pointer()).Where([]uint{f.row.id()}).Clauses(translatable.In(in.Locale)).Pluck(in.column().DBName, &stored).Error; err != nil {
			return "", err
		}
		// The typed text is cut, so that the message fits in a cookie.
		switch {
		case len(numbers.FindAllString(stored, -1)) > len(numbers.FindAllString(typed, -1)):
			notes += fmt.Sprintf(" The slug “%.60s” is taken, so it became “%s”.", typed, stored)
		case stored != typed:
			notes += fmt.Sprintf(" The slug “%.60s” became “%s”.", typed, stored)
		}
	}
	return notes, nil
}
