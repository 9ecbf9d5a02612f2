package sortable

import (
	"strings"
	"unicode"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// lockNames names the locks of lists. Processes that run different releases
// side by side rely on the names staying as they are.
type lockNames struct {
	collator *collate.Collator
	buffer   *collate.Buffer
}

// of leaves the position out, so that those with one group share a lock.
func (n *lockNames) of(r *ranking, group change.Tuple) string {
	var name strings.Builder
	name.WriteString("list")
	for i, value := range group {
		name.WriteString(" " + r.group[i].DBName)
		if value.IsNull() {
			continue
		}
		name.WriteByte('=')
		if _, isNumber := value.Int(); isNumber {
			name.WriteString(value.Text())
		} else {
			name.Write(n.fold(value.Text()))
		}
	}
	return name.String()
}

// fold gives the same bytes for texts that any common collation takes for
// equal: it drops case, accents, width and trailing spaces. That it also does
// so for a few others only makes their lists share a lock.
func (n *lockNames) fold(text string) []byte {
	if n.collator == nil {
		n.collator, n.buffer = collate.New(language.Und, collate.Loose), &collate.Buffer{}
	}
	text = strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r):
			return -1
		case r > 0xFFFF:
			return unicode.ReplacementChar // MySQL's older collations take these all for one.
		}
		return unicode.ToLower(unicode.ToUpper(r))
	}, norm.NFKD.String(text))
	// MySQL's collations differ on whether ß is s or ss.
	text = strings.ReplaceAll(text, "ß", "s")
	for strings.Contains(text, "ss") {
		text = strings.ReplaceAll(text, "ss", "s")
	}
	n.buffer.Reset()
	return n.collator.KeyFromString(n.buffer, strings.TrimRight(text, " "))
}
