package reference_test

import (
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/writeforms"
)

// deck records which forms of write have been run, by kind and name.
type deck map[string]bool

func newDeck() deck {
	d := deck{}
	for _, form := range writeforms.Creates[Article]() {
		d["create: "+form.Name] = false
	}
	for _, form := range writeforms.Updates[Article]() {
		d["update: "+form.Name] = false
	}
	for _, form := range writeforms.Deletes[Article]() {
		d["delete: "+form.Name] = false
	}
	return d
}

func (d deck) untried() []string {
	var names []string
	for name, tried := range d {
		if !tried {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}
