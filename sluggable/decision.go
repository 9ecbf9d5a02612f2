package sluggable

import (
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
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

// decisions is what is to become of one field's slugs, for the rows as they were last read.
type decisions struct {
	slug  *slugInWrite
	texts *sourceTexts
	// byRow has a decision for each row whose slug needs attention.
	byRow map[*change.Row]*decision
	// parentSlugs lets the locks and the assignment share one read of each parent.
	parentSlugs parentSlugs
}

// decide reads what the slugs are built from, and makes a decision for each row.
func decide(s *slugInWrite) (*decisions, error) {
	rows := s.rows()
	texts, err := readSourceTexts(s, rows)
	if err != nil {
		return nil, err
	}
	manual, err := findManual(texts, rows)
	if err != nil {
		return nil, err
	}
	d := decider{slugInWrite: s, format: &texts.format, texts: texts, manual: manual}
	byRow := make(map[*change.Row]*decision, len(rows))
	for _, row := range rows {
		if err := d.checkKnown(row); err != nil {
			return nil, err
		}
		byRow[row] = d.forRow(row)
	}
	return &decisions{slug: s, texts: texts, byRow: byRow, parentSlugs: newParentSlugs(s.slugField)}, nil
}

// noDecisions is for a write whose rows were not read.
func noDecisions(s *slugInWrite) *decisions {
	return &decisions{slug: s, texts: &sourceTexts{slugInWrite: s, format: s.format}}
}

// inRowOrder lists the decisions in the order of the write's rows.
func (d *decisions) inRowOrder() []*decision {
	list := make([]*decision, 0, len(d.byRow))
	for _, row := range d.slug.rows() {
		if in := d.byRow[row]; in != nil {
			list = append(list, in)
		}
	}
	return list
}

// mayBuild lists the decisions that build a slug, including each ifStale that would.
func (d *decisions) mayBuild() []*decision {
	building := make([]*decision, 0, len(d.byRow))
	for _, row := range d.slug.rows() {
		for in := d.byRow[row]; in != nil; in = in.ifStale {
			if in.action == build {
				building = append(building, in)
			}
		}
	}
	return building
}

// builtTooEarly reports whether the database or another behavior may yet fill
// one of the row's sources, such as a generated key.
func (d *decisions) builtTooEarly(row *change.Row) bool {
	s := d.slug
	if in := d.byRow[row]; in != nil && in.manual != "" || s.needsNoSlug(row) && !row.HasTranslation(s.Field) {
		return false
	}
	if row.Exists() {
		given, origin := row.Given(s.Field)
		return s.awaitsSources() && (origin != change.Named || given.IsZero())
	}
	return d.texts.awaitsTarget(row) || slices.ContainsFunc(s.sources, func(source *schema.Field) bool {
		generated := source.HasDefaultValue && source.DefaultValueInterface == nil
		return (generated || s.isFilledLater(source)) && d.texts.newSource(row, source).IsZero()
	})
}
