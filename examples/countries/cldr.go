package main

import (
	"slices"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
	"golang.org/x/text/language/display"
)

// continents are named by their UN M.49 codes.
var continents = []string{"002", "019", "142", "150", "009"}

// countries returns CLDR's countries and territories, in the order of their
// English names.
func countries() []Country {
	var all []Country
	for first := 'A'; first <= 'Z'; first++ {
		for second := 'A'; second <= 'Z'; second++ {
			code := string([]rune{first, second})
			region, err := language.ParseRegion(code)
			if err != nil || !region.IsCountry() || region.Canonicalize() != region {
				continue
			}
			if continent := continentOf(region); continent != "" && nameIn("en", code) != "" {
				all = append(all, Country{Code: code, Continent: continent, Name: nameIn("en", code)})
			}
		}
	}
	english := collate.New(language.English)
	slices.SortFunc(all, func(a, b Country) int { return english.CompareString(a.Name, b.Name) })
	return all
}

func continentOf(region language.Region) string {
	for _, code := range continents {
		if language.MustParseRegion(code).Contains(region) {
			return nameIn("en", code)
		}
	}
	return ""
}

func nameIn(locale, code string) string {
	return display.Regions(language.MustParse(locale)).Name(language.MustParseRegion(code))
}
