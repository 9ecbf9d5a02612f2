package change

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"
	"gorm.io/gorm/schema"
)

// Spelling is ID that also tells the zones of one instant apart, as SQLite does.
func (t Tuple) Spelling() string {
	id := t.ID()
	for _, v := range t {
		if at, ok := v.Time(); ok {
			id += at.Format("Z07:00")
		}
	}
	return id
}

// Folder folds tuples. Its zero value is ready for use. Lock names are made of
// its results, so they must stay as they are.
type Folder struct {
	collator *collate.Collator
	buffer   *collate.Buffer
}

// Fold is the same for tuples that any common collation takes for equal, and for
// a few others: it drops case, accents, width and trailing spaces.
func (f *Folder) Fold(t Tuple) string {
	var folded strings.Builder
	for _, v := range t {
		if folded.WriteByte(' '); isText(v) {
			folded.WriteByte('=')
			folded.Write(f.foldText(v.Text()))
		} else if !v.IsNull() {
			folded.WriteString(v.Text())
		}
	}
	return folded.String()
}

func (f *Folder) foldText(text string) []byte {
	if f.collator == nil {
		f.collator, f.buffer = collate.New(language.Und, collate.Loose), &collate.Buffer{}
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
	f.buffer.Reset()
	return f.collator.KeyFromString(f.buffer, strings.TrimRight(text, " "))
}

func isText(v Value) bool {
	_, ok := v.plain.(string)
	return ok
}

// HasSpellings reports whether the database may take the value for equal to one that is spelt differently.
func (v Value) HasSpellings() bool {
	_, isTime := v.Time()
	return isTime || isText(v)
}

// StoredTexts returns the tuple with its texts as the fields' columns keep them. It leaves times alone,
// which may have been read from the column.
func (c *Columns) StoredTexts(fields []*schema.Field, t Tuple) Tuple {
	if !slices.ContainsFunc(t, isText) {
		return t
	}
	stored := slices.Clone(t)
	for i, v := range t {
		if isText(v) {
			stored[i] = c.Stored(fields[i], v)
		}
	}
	return stored
}
