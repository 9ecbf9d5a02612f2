package translatable

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/language"
)

// languageRange is one entry of an Accept-Language header.
type languageRange struct {
	// name is a locale in its one spelling, or anyLanguage.
	name   string
	weight float64
}

const anyLanguage = "*"

// languageRanges are a header's entries, the heaviest first.
type languageRanges []languageRange

// weighted matches an entry. Beyond RFC 9110 it takes q=.5 and more than three decimals, which clients send.
var weighted = regexp.MustCompile(`^\s*([^\s;]+)\s*(?:;\s*[qQ]\s*=\s*(0(?:\.\d*)?|1(?:\.0*)?|\.\d+)\s*)?$`)

// parseAcceptLanguage passes over the entries that it cannot read.
func parseAcceptLanguage(header string) (ranges languageRanges) {
	const longest = 1024
	if len(header) > longest {
		header = header[:max(0, strings.LastIndexByte(header[:longest], ','))]
	}
	for entry := range strings.SplitSeq(header, ",") {
		parts := weighted.FindStringSubmatch(entry)
		if parts == nil {
			continue
		}
		weight, _ := strconv.ParseFloat(cmp.Or(parts[2], "1"), 64) // The pattern admits only numbers.
		if parts[1] == anyLanguage {
			ranges = append(ranges, languageRange{anyLanguage, weight})
		} else if tags, _, err := language.ParseAcceptLanguage(parts[1]); err == nil && len(tags) == 1 {
			ranges = append(ranges, languageRange{tags[0].String(), weight})
		}
	}
	slices.SortStableFunc(ranges, func(a, b languageRange) int { return cmp.Compare(b.weight, a.weight) })
	return ranges
}

// covering returns the longest range that is the locale or a prefix of it.
func (ranges languageRanges) covering(locale string) (longest languageRange, found bool) {
	for _, r := range ranges {
		if len(r.name) > len(longest.name) && strings.HasPrefix(locale+"-", r.name+"-") {
			longest, found = r, true
		}
	}
	return longest, found
}

func (ranges languageRanges) refuses(locale string) bool {
	r, found := ranges.covering(locale)
	return found && r.weight == 0
}

// wanted lists the acceptable ranges. In place of * it has the first offered locale that no range covers.
func (ranges languageRanges) wanted(offered []string) (tags []language.Tag) {
	uncovered := slices.IndexFunc(offered, func(locale string) bool {
		_, found := ranges.covering(locale)
		return !found
	})
	for _, r := range ranges {
		switch {
		case r.weight == 0:
		case r.name != anyLanguage:
			tags = append(tags, language.Make(r.name))
		case uncovered >= 0:
			tags = append(tags, language.Make(offered[uncovered]))
		}
	}
	return tags
}
