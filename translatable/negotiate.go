package translatable

import (
	"strings"

	"golang.org/x/text/language"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// Negotiate returns the best of the plugin's Locales for an Accept-Language
// header, and else the default. Entries that it cannot read are passed over.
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
	offered := l.allowed
	if offered == nil {
		offered = []string{l.standard}
	}
	tags := make([]language.Tag, len(offered))
	for i, locale := range offered {
		tags[i] = language.Make(locale)
	}
	return negotiator{offered, language.NewMatcher(tags)}
}

func (n negotiator) best(header string) string {
	const longest = 1024
	if len(header) > longest {
		header = header[:max(0, strings.LastIndexByte(header[:longest], ','))]
	}
	var readable []string
	for entry := range strings.SplitSeq(header, ",") {
		if _, _, err := language.ParseAcceptLanguage(entry); err == nil {
			readable = append(readable, entry)
		}
	}
	wanted, _, _ := language.ParseAcceptLanguage(strings.Join(readable, ",")) // Each entry parses.
	if _, i, confidence := n.matcher.Match(wanted...); confidence != language.No {
		return n.offered[i]
	}
	return n.offered[0]
}
