package change

import (
	"cmp"
	"database/sql"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Matcher tells which tuples of some columns the database takes for equal, such
// as DE and de under many a collation. It asks only about those that Fold alike,
// and so hardly ever.
type Matcher struct {
	columns *Columns
	conn    dialect.Conn
	table   Table
	fields  []*schema.Field

	// ids has, for each Spelling that was added, that of the first one equal to it.
	ids map[string]string
	// alike has those spellings by their Fold, once there are two.
	alike  map[string][]Tuple
	only   Tuple
	folder Folder
}

// Matcher returns one for columns of a table, which asks on conn.
func (c *Columns) Matcher(conn dialect.Conn, table Table, fields []*schema.Field) *Matcher {
	return &Matcher{columns: c, conn: conn, table: table, fields: fields}
}

// ID is the same for equal tuples, of those that have been added.
func (m *Matcher) ID(t Tuple) string {
	spelling := m.stored(t).Spelling()
	return cmp.Or(m.ids[spelling], spelling)
}

// stored leaves times alone, which may have been read from the column.
func (m *Matcher) stored(t Tuple) Tuple {
	if !slices.ContainsFunc(t, isText) {
		return t
	}
	stored := slices.Clone(t)
	for i, v := range t {
		if isText(v) {
			stored[i] = m.columns.Stored(m.fields[i], v)
		}
	}
	return stored
}

func isText(v Value) bool {
	_, ok := v.plain.(string)
	return ok
}

func hasSpellings(v Value) bool {
	_, isTime := v.Time()
	return isTime || isText(v)
}

// Add makes the tuples known.
func (m *Matcher) Add(tuples ...Tuple) error {
	var suspects []string
	for _, t := range tuples {
		if !slices.ContainsFunc(t, hasSpellings) {
			continue
		}
		t = m.stored(t)
		spelling := t.Spelling()
		switch {
		case m.ids == nil:
			m.ids, m.only = map[string]string{spelling: spelling}, slices.Clone(t)
			continue
		case m.ids[spelling] != "":
			continue
		case m.alike == nil:
			m.alike = map[string][]Tuple{m.folder.Fold(m.only): {m.only}}
		}
		folded := m.folder.Fold(t)
		if m.ids[spelling], m.alike[folded] = spelling, append(m.alike[folded], slices.Clone(t)); len(m.alike[folded]) > 1 {
			suspects = append(suspects, folded)
		}
	}
	slices.Sort(suspects)
	var asked []Tuple
	for _, folded := range slices.Compact(suspects) {
		if len(asked)+len(m.alike[folded]) > m.table.Dialect.RowsPerStatement(len(m.fields)) {
			if err := m.ask(asked); err != nil {
				return err
			}
			asked = nil
		}
		asked = append(asked, m.alike[folded]...)
	}
	return m.ask(asked)
}

func (m *Matcher) ask(tuples []Tuple) error {
	if len(tuples) == 0 || m.conn.DB.DryRun {
		return nil
	}
	query := m.table.Dialect.Lookups().Repeats(m.table.Name, meta.ColumnNames(m.fields), Cells(tuples))
	return m.conn.Query(query, func(rows *sql.Rows) error {
		var later, earliest int
		err := rows.Scan(&later, &earliest)
		m.ids[tuples[later].Spelling()] = tuples[earliest].Spelling()
		return err
	})
}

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
