package sortable

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// crossingLock is taken by every shift in a model whose positions have different
// groups. Such a shift writes rows of the other positions' lists, any of them.
const crossingLock = "list crossing"

// lockNames names the locks of lists. Processes that run different releases
// side by side rely on the names staying as they are.
type lockNames struct {
	collator *collate.Collator
	buffer   collate.Buffer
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
		n.collator = collate.New(language.Und, collate.Loose)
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
	return n.collator.KeyFromString(&n.buffer, strings.TrimRight(text, " "))
}

// shiftLocksTable reports whether a shift needs all of the table's lists. Under
// a unique index MySQL locks the first entry of the next list, whose own writer
// may be waiting for this one.
func (s *store) shiftLocksTable() (bool, error) {
	if !s.table.Dialect.LocksNeighbours() || len(s.group) == 0 {
		return false, nil
	}
	return s.isGuarded()
}

// proveEnds is for a transaction that may not see what others have committed.
// Stepping each list's last row forward and back fails if that row has changed
// since, or if the unique index has a later one. The database checks the rows
// that the write itself touches.
func (s *store) proveEnds(lists []*list) error {
	guarded, err := s.isGuarded()
	if err != nil {
		return err
	}
	var forward, back []shift
	for _, l := range lists {
		// A unique index does not compare rows whose group has a NULL.
		if !guarded || !l.group.Complete() {
			return s.frozen("add unique to the tag and group by no NULL, or use READ COMMITTED")
		}
		if l.end > s.base {
			forward = append(forward, shift{l, span{l.end - 1, l.end - 1}, 1})
			back = append(back, shift{l, span{l.end, l.end}, -1})
		}
	}
	return s.runAll(forward, back)
}

func (s *store) frozen(fix string) error {
	return fmt.Errorf("sortable: %s.%s: at REPEATABLE READ this transaction cannot see other writers' rows (%s): %w",
		s.table.Schema.Name, s.field.Name, fix, ErrUnsupported)
}
