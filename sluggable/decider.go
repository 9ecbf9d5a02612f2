package sluggable

import (
	"slices"
	"strings"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// decider chooses what is to become of each row's slug.
type decider struct {
	*slugInWrite
	// format is the format of texts, within the length of the stored column.
	*format
	texts  *sourceTexts
	manual manualRows
}

// forRow returns nil where the write can go ahead as the caller wrote it.
func (d *decider) forRow(row *change.Row) *decision {
	switch {
	case d.internal != nil:
		return d.forInternalUpdate(row)
	case row.Exists():
		return d.forStored(row)
	}
	return d.forNew(row)
}

func (d *decider) checkKnown(row *change.Row) error {
	if i := slices.IndexFunc(d.scope, meta.IsReadOnly); i >= 0 && !row.Exists() {
		return d.errorf("the scope %s is left to the database (name the fields that it is made from): %w",
			d.scope[i].Name, ErrUnsupported)
	}
	for _, fields := range [][]*schema.Field{d.sources, d.place()} {
		for _, field := range fields {
			if !row.New(field).Known() && !d.w.DB.DryRun {
				return d.errorf(
					"%s is set to something that cannot be known beforehand (give a value or a gorm.Expr): %w",
					field.Name, ErrUnsupported)
			}
		}
	}
	return nil
}

func (d *decider) forNew(row *change.Row) *decision {
	// GORM puts a column's default in place of an empty field.
	if given, _ := row.Given(d.Field); given.Text() != d.DefaultValueInterface {
		if in := d.byHand(row, given.Text()); in != nil {
			return in
		}
	}
	if d.needsNoSlug(row) {
		return &decision{row: row, action: put}
	}
	return d.fromSources(row)
}

// forStored returns nil where the write can go ahead as the caller wrote it.
func (d *decider) forStored(row *change.Row) *decision {
	given, origin := row.Given(d.Field)
	stored := row.Old(d.Field).Text()
	rebuilds := !d.w.Asked.IsUpdateColumn() && !d.w.Asked.Omits(d.Field) && d.outdated(row)
	switch text := given.Text(); {
	case d.isConflictTarget() && (row == row.Main() || row.Locale == "") && (origin == change.Absent || text == stored):
		rebuilds = false
	case origin == change.Absent:
	case text == stored && stored != "":
		rebuilds = rebuilds && origin != change.Named
	case origin == change.Carried && d.sameOwnPart(text, stored):
	case given.IsNull() && origin == change.Named && d.inOwnLocale(row):
		return d.retired(row)
	case given.IsZero() && origin == change.Named && d.w.Asked.IsUpdateColumn():
		return &decision{row: row, action: put, value: given}
	case given.IsZero() && origin == change.Carried && (d.w.Asked.IsUpdateColumn() || d.onlyFallsBack(row)):
	default:
		return d.forGiven(row, text, origin == change.Carried)
	}
	if rebuilds {
		return d.rebuilt(row)
	}
	if d.moves(row) && stored != "" {
		return d.relocated(row)
	}
	if origin == change.Absent || given.Text() == stored {
		return nil
	}
	return &decision{row: row, action: keep}
}

// forGiven is for a stored row that is given another slug, or an empty one.
func (d *decider) forGiven(row *change.Row, text string, carried bool) *decision {
	own := text
	if carried && d.looksLikePath(text) {
		own = text[len(d.split(text).dir):]
	}
	in := d.byHand(row, own)
	switch {
	case in == nil && d.lacksText(row):
		return d.retired(row)
	case in == nil:
		return d.rebuilt(row)
	}
	// Next to an edit of the sources, an old slug is no request to have it back.
	if carried && d.history && row.Changed(d.sources...) {
		if in.ifStale = d.relocated(row); d.outdated(row) && !d.w.Asked.IsUpdateColumn() {
			in.ifStale = d.rebuilt(row)
		}
	}
	return in
}

// outdated reports whether the write calls for a slug from the sources.
func (d *decider) outdated(row *change.Row) bool {
	if d.manual[row] || !d.updatable && row.Old(d.Field).Text() != "" && !d.getsFirstSlugInLocale(row) {
		return false
	}
	return d.sourcesChange(row) || d.moves(row)
}

func (d *decider) moves(row *change.Row) bool {
	return row.Changed(d.place()...) && !d.onlyFallsBack(row)
}

// isConflictTarget reports whether an upsert finds its rows by this slug, which
// must then stay as given: with another one the row would be inserted.
func (d *decider) isConflictTarget() bool {
	conflict, _ := d.w.DB.Statement.Clauses["ON CONFLICT"].Expression.(clause.OnConflict)
	return slices.ContainsFunc(conflict.Columns, func(c clause.Column) bool { return c.Name == d.DBName })
}

// sameOwnPart reports whether two paths differ only in their ancestors, as
// they do when a struct was loaded before one of those was renamed.
func (d *decider) sameOwnPart(a, b string) bool {
	return d.path && a != "" && d.split(a).body == d.split(b).body
}

// looksLikePath tells a path that was once stored from text with a slash in it.
func (d *decider) looksLikePath(text string) bool {
	parts := d.split(text)
	return parts.dir != "" && len(text) <= 4*d.limit && !strings.ContainsRune(text, ' ') &&
		d.spell(former, "en", []string{parts.body}) == parts.body
}

// byHand returns nil for text that has no words.
func (d *decider) byHand(row *change.Row, text string) *decision {
	text = strings.TrimSpace(text)
	if dir := d.split(row.Old(d.Field).Text()).dir; dir != "" {
		text = strings.TrimPrefix(text, dir)
	}
	body := d.body(d.language(row), d.bare(text))
	if body == "" {
		return nil
	}
	return &decision{row: row, action: build, body: body, manual: text}
}

func (d *decider) fromSources(row *change.Row) *decision {
	body := d.texts.newBody(row)
	if body == "" {
		return &decision{row: row, action: put}
	}
	return &decision{row: row, action: build, body: body}
}

// rebuilt is fromSources for a stored row, which keeps its counter if the text
// comes out the same.
func (d *decider) rebuilt(row *change.Row) *decision {
	if d.losesTranslation(row) {
		return d.retired(row)
	}
	in := d.fromSources(row)
	counter, same := d.texts.counterOf(row, in.body)
	before, was := d.texts.counterOf(row, d.texts.oldBody(row))
	if !same || !was || before != counter {
		return in
	}
	if d.parent == nil || !row.Changed(d.parent.holding...) {
		in.counter = counter
	}
	if d.internal == nil && !row.Changed(d.place()...) {
		in.action, in.value = put, row.Old(d.Field)
	}
	return in
}

// retired has the row's locale fall back to another's slug.
func (d *decider) retired(row *change.Row) *decision {
	if !row.HasTranslation(d.Field) {
		return &decision{row: row, action: keep}
	}
	return &decision{row: row, action: put}
}

// relocated keeps the row's own part of the slug, in a new scope or path.
func (d *decider) relocated(row *change.Row) *decision {
	stored := row.Old(d.Field).Text()
	if stored == "" {
		return &decision{row: row, action: keep}
	}
	body := d.texts.oldBody(row)
	if counter, built := d.texts.counterOf(row, body); built {
		return &decision{row: row, action: build, body: body, counter: counter}
	}
	if body = d.split(stored).body; body == "" {
		return d.fromSources(row)
	}
	return &decision{row: row, action: build, body: body}
}
