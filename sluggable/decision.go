package sluggable

import (
	"slices"
	"strings"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

type action int

const (
	// keep leaves the stored slug, whatever the caller gave.
	keep action = iota
	// put writes a value that needs no check.
	put
	// build makes a slug from a body, and makes it unique.
	build
)

// decision is what is to become of one row's slug.
type decision struct {
	row    *change.Row
	action action
	value  change.Value
	body   string
	// counter is tried before all others.
	counter int
	// manual is the caller's text, where the body comes from it.
	manual string
	// ifStale takes over if manual turns out to be one of the row's old slugs.
	ifStale *decision
}

// decide works out the decisions from the rows as they were last read.
func (s *slugging) decide() error {
	if stored := s.w.Tx.Columns.Known(s.w.Table.Table); stored != nil {
		if column, _ := stored.Column(s.DBName); column.Length > 0 {
			s.limit = min(s.limit, column.Length)
		}
	}
	rows := s.rows()
	if err := s.readTargetsOf(rows); err != nil {
		return err
	}
	if err := s.findManual(rows); err != nil {
		return err
	}
	s.parents = parents{}
	s.decisions = make(map[*change.Row]*decision, len(rows))
	for _, row := range rows {
		if err := s.checkKnown(row); err != nil {
			return err
		}
		switch {
		case s.internal != nil:
			s.decisions[row] = s.forInternalUpdate(row)
		case row.Exists():
			s.decisions[row] = s.forStored(row)
		default:
			s.decisions[row] = s.forNew(row)
		}
	}
	return nil
}

func (s *slugging) checkKnown(row *change.Row) error {
	if i := slices.IndexFunc(s.scope, meta.IsReadOnly); i >= 0 && !row.Exists() {
		return s.errorf("the scope %s is left to the database (name the fields that it is made from): %w", s.scope[i].Name, ErrUnsupported)
	}
	for _, fields := range [][]*schema.Field{s.sources, s.place()} {
		for _, field := range fields {
			if !row.New(field).Known() && !s.w.DB.DryRun {
				return s.errorf("%s is set to something that cannot be known beforehand (give a value or a gorm.Expr): %w", field.Name, ErrUnsupported)
			}
		}
	}
	return nil
}

func (s *slugging) forNew(row *change.Row) *decision {
	// GORM puts a column's default in place of an empty field.
	if given, _ := row.Given(s.Field); given.Text() != s.DefaultValueInterface {
		if in := s.byHand(row, given.Text()); in != nil {
			return in
		}
	}
	if s.needsNoSlug(row) {
		return &decision{row: row, action: put}
	}
	return s.fromSources(row)
}

// forStored returns nil where the write can go ahead as the caller wrote it.
func (s *slugging) forStored(row *change.Row) *decision {
	given, origin := row.Given(s.Field)
	stored := row.Old(s.Field).Text()
	rebuilds := !s.w.Asked.IsUpdateColumn() && !s.w.Asked.Omits(s.Field) && s.outdated(row)
	switch text := given.Text(); {
	case s.isConflictTarget() && (row == row.Main() || row.Locale == "") && (origin == change.Absent || text == stored):
		rebuilds = false
	case origin == change.Absent:
	case text == stored && stored != "":
		rebuilds = rebuilds && origin != change.Named
	case origin == change.Carried && s.sameOwnPart(text, stored):
	case given.IsNull() && origin == change.Named && s.inOwnLocale(row):
		return s.retired(row)
	case given.IsZero() && origin == change.Named && s.w.Asked.IsUpdateColumn():
		return &decision{row: row, action: put, value: given}
	case given.IsZero() && origin == change.Carried && (s.w.Asked.IsUpdateColumn() || s.onlyFallsBack(row)):
	default:
		return s.forGiven(row, text, origin == change.Carried)
	}
	if rebuilds {
		return s.rebuilt(row)
	}
	if s.moves(row) && stored != "" {
		return s.relocated(row)
	}
	if origin == change.Absent || given.Text() == stored {
		return nil
	}
	return &decision{row: row, action: keep}
}

// forGiven is for a stored row that is given another slug, or an empty one.
func (s *slugging) forGiven(row *change.Row, text string, carried bool) *decision {
	own := text
	if carried && s.looksLikePath(text) {
		own = text[len(s.split(text).dir):]
	}
	in := s.byHand(row, own)
	switch {
	case in == nil && s.lacksText(row):
		return s.retired(row)
	case in == nil:
		return s.rebuilt(row)
	}
	// Next to an edit of the sources, an old slug is no request to have it back.
	if carried && s.history && row.Changed(s.sources...) {
		if in.ifStale = s.relocated(row); s.outdated(row) && !s.w.Asked.IsUpdateColumn() {
			in.ifStale = s.rebuilt(row)
		}
	}
	return in
}

// outdated reports whether the write calls for a slug from the sources.
func (s *slugging) outdated(row *change.Row) bool {
	if s.manual[row] || !s.updatable && row.Old(s.Field).Text() != "" && !s.getsFirstSlugInLocale(row) {
		return false
	}
	return s.sourcesChange(row) || s.moves(row)
}

func (s *slugging) moves(row *change.Row) bool {
	return row.Changed(s.place()...) && !s.onlyFallsBack(row)
}

// isConflictTarget reports whether an upsert finds its rows by this slug, which
// must then stay as given: with another one the row would be inserted.
func (s *slugging) isConflictTarget() bool {
	conflict, _ := s.w.DB.Statement.Clauses["ON CONFLICT"].Expression.(clause.OnConflict)
	return slices.ContainsFunc(conflict.Columns, func(c clause.Column) bool { return c.Name == s.DBName })
}

// sameOwnPart reports whether two paths differ only in their ancestors, as
// they do when a struct was loaded before one of those was renamed.
func (s *slugging) sameOwnPart(a, b string) bool {
	return s.path && a != "" && s.split(a).body == s.split(b).body
}

// looksLikePath tells a path that was once stored from text with a slash in it.
func (s *slugging) looksLikePath(text string) bool {
	parts := s.split(text)
	return parts.dir != "" && len(text) <= 4*s.limit && !strings.ContainsRune(text, ' ') && s.body("en", parts.body) == parts.body
}

// byHand returns nil for text that has no words.
func (s *slugging) byHand(row *change.Row, text string) *decision {
	text = strings.TrimSpace(text)
	if dir := s.split(row.Old(s.Field).Text()).dir; dir != "" {
		text = strings.TrimPrefix(text, dir)
	}
	body := s.body(s.language(row), s.bare(text))
	if body == "" {
		return nil
	}
	return &decision{row: row, action: build, body: body, manual: text}
}

// stemOf puts a row's body under its parent. A manual slug may repeat the parent.
func (s *slugging) stemOf(in *decision, dir string) stem {
	if own, repeats := strings.CutPrefix(in.manual, dir); repeats && dir != "" {
		if body := s.body(s.language(in.row), s.bare(own)); body != "" {
			return stem{&s.format, dir, body}
		}
	}
	return stem{&s.format, dir, in.body}
}

func (s *slugging) fromSources(row *change.Row) *decision {
	body := s.bodyOf(row, s.newSource)
	if body == "" {
		return &decision{row: row, action: put}
	}
	return &decision{row: row, action: build, body: body}
}

// rebuilt is fromSources for a stored row, which keeps its counter if the text
// comes out the same.
func (s *slugging) rebuilt(row *change.Row) *decision {
	if s.losesTranslation(row) {
		return s.retired(row)
	}
	in := s.fromSources(row)
	counter, same := s.counterOf(row, in.body)
	if before, was := s.counterOf(row, s.bodyOf(row, s.oldSource)); !same || !was || before != counter {
		return in
	}
	if s.parent == nil || !row.Changed(s.parent.holding...) {
		in.counter = counter
	}
	if s.internal == nil && !row.Changed(s.place()...) {
		in.action, in.value = put, row.Old(s.Field)
	}
	return in
}

// retired has the row's locale fall back to another's slug.
func (s *slugging) retired(row *change.Row) *decision {
	if !row.HasTranslation(s.Field) {
		return &decision{row: row, action: keep}
	}
	return &decision{row: row, action: put}
}

// relocated keeps the row's own part of the slug, in a new scope or path.
func (s *slugging) relocated(row *change.Row) *decision {
	stored := row.Old(s.Field).Text()
	if stored == "" {
		return &decision{row: row, action: keep}
	}
	body := s.bodyOf(row, s.oldSource)
	if counter, built := s.counterOf(row, body); built {
		return &decision{row: row, action: build, body: body, counter: counter}
	}
	if body = s.split(stored).body; body == "" {
		return s.fromSources(row)
	}
	return &decision{row: row, action: build, body: body}
}

// counterOf returns the counter with which a body gives the stored slug.
func (s *slugging) counterOf(row *change.Row, body string) (int, bool) {
	stored := row.Old(s.Field).Text()
	return stem{&s.format, s.split(stored).dir, body}.counterIn(stored)
}
