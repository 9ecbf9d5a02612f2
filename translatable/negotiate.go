package translatable

import (
	"slices"

	"golang.org/x/text/language"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// Negotiate returns the best of the plugin's Locales for an Accept-Language
// header, and else the default. Weights are those of RFC 9110: q=0 rules a locale
// out, and * stands for the locales that no other entry covers. Entries that it
// cannot read are passed over.
// Without the plugin it returns "", which stands for the default.
func Negotiate(db *gorm.DB, acceptLanguage string) string {
	// An error on db is for its statements to report.
	call, _ := pipeline.For(db, behaviorName)
	if call.Database == nil {
		return ""
	}
	return call.Models.Behavior(behaviorName).(*behavior).negotiator.best(acceptLanguage)
}

type negotiator struct {
	// offered starts with the default.
	offered []string
	matcher language.Matcher
}

func newNegotiator(l *locales) negotiator {
	if l.allowed == nil {
		return offering([]string{l.standard})
	}
	return offering(l.allowed)
}

func offering(locales []string) negotiator {
	tags := make([]language.Tag, len(locales))
	for i, locale := range locales {
		tags[i] = language.Make(locale)
	}
	return negotiator{locales, language.NewMatcher(tags)}
}

func (n negotiator) best(header string) string {
	ranges, standard := parseAcceptLanguage(header), n.offered[0]
	acceptable := slices.DeleteFunc(slices.Clone(n.offered), ranges.refuses)
	if len(acceptable) == 0 {
		return standard
	}
	if len(acceptable) < len(n.offered) {
		n = offering(acceptable)
	}
	if _, i, confidence := n.matcher.Match(ranges.wanted(n.offered)...); confidence != language.No {
		return n.offered[i]
	}
	return standard
}
