package sluggable

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// part is one item of from: a field of the row, or of the row that via points at.
type part struct {
	field *schema.Field
	via   *sourceRelation
}

func (f *slugField) parseSources(*schema.Schema) error {
	if !f.tag.Has("from") {
		return f.tag.Errorf("the tag does not say from what (add from:Title, for example)")
	}
	names, err := f.tag.List("from")
	if err != nil {
		return err
	}
	for _, name := range names {
		if err := f.addSource(name); err != nil {
			return err
		}
	}
	for _, p := range f.parts {
		switch source := p.field; {
		case isSlug(source) && p.via == nil:
			return f.tag.Errorf("from:%s is a slug (name the fields that it is built from)", source.Name)
		case source.Serializer != nil, source.GORMDataType == schema.Bool, source.GORMDataType == schema.Bytes:
			return f.tag.Errorf("from:%s is a %s (name text, a number or a time)", source.Name, source.FieldType)
		}
	}
	if f.layout = f.tag.Text("layout"); f.tag.Has("layout") && time.Unix(0, 0).UTC().Format(f.layout) == f.layout {
		return f.tag.Errorf("layout:%s shows nothing of a time (write it as Go does, like layout:2006-01)", f.layout)
	}
	f.layout = cmp.Or(f.layout, time.DateOnly)
	return nil
}

func (f *slugField) addSource(name string) error {
	columns, err := f.tag.ColumnsNamed("from", name)
	relation, column, _ := strings.Cut(name, ".")
	if err != nil && column != "" && f.tag.Relation(relation) != nil {
		return f.addRelatedSource(relation, column)
	}
	for _, field := range columns {
		f.parts = append(f.parts, part{field: field})
	}
	f.watch(columns)
	return err
}

func (f *slugField) watch(columns []*schema.Field) {
	for _, field := range columns {
		if !slices.Contains(f.sources, field) {
			f.sources = append(f.sources, field)
		}
	}
}

// sourceReader returns what a row holds in one of the sources, at some moment.
type sourceReader func(*change.Row, *schema.Field) change.Value

// sourceTexts builds the bodies of slugs from the rows as they were last read.
type sourceTexts struct {
	*slugInWrite
	// format is the field's format, within the length of the stored column.
	format
	targets targets
}

// readSourceTexts reads the related rows that the rows point at, before and after the write.
func readSourceTexts(s *slugInWrite, rows []*change.Row) (*sourceTexts, error) {
	t := &sourceTexts{slugInWrite: s, format: storedFormat(s)}
	if len(s.relations) == 0 {
		return t, nil
	}
	t.targets = targets{}
	var all []rowSources
	for _, row := range rows {
		if !row.Exists() || s.mayTouch(row) {
			all = append(all,
				rowSources{row, t.newSource}, rowSources{row, t.oldSource}, rowSources{row, t.sourceBeforeCause})
		}
	}
	return t, t.readTargets(all)
}

// storedFormat returns the field's format, with a limit that the stored column has room for.
func storedFormat(s *slugInWrite) format {
	fitted := s.format
	if length := s.w.Tx.Columns.Length(s.w.Table.Table, s.Field); length > 0 {
		fitted.limit = min(fitted.limit, length)
	}
	return fitted
}

// bodyIn builds a body from the sources. It is "" for a slug that is to be NULL.
func (t *sourceTexts) bodyIn(language string, row *change.Row, read sourceReader) string {
	return t.bodyFrom(current, language, t.textsOf(row, read))
}

func (t *sourceTexts) textsOf(row *change.Row, read sourceReader) []string {
	texts := make([]string, len(t.parts))
	for i, p := range t.parts {
		if p.via == nil {
			texts[i] = t.textOf(p.field, read(row, p.field))
		} else {
			texts[i] = t.textOf(p.field, t.targets.value(p, p.via.key(row, read)))
		}
	}
	return texts
}

func (t *sourceTexts) bodyFrom(way spelling, language string, texts []string) string {
	body := t.spell(way, language, texts)
	if body == "" && !t.nullable() {
		return t.modelName
	}
	return body
}

func (t *sourceTexts) textOf(source *schema.Field, value change.Value) string {
	at, isTime := value.Time()
	switch {
	case !isTime:
		return value.Text()
	case at.IsZero():
		return ""
	case !t.w.Tx.Columns.DropsZone(source):
		at = at.UTC() // Drivers hand an instant back in zones of their own choosing.
	}
	return at.Format(t.layout)
}

func (t *sourceTexts) oldSource(row *change.Row, source *schema.Field) change.Value {
	if value, ok := row.Default(source); ok && !t.translated() {
		return value
	}
	return row.Old(source)
}

func (t *sourceTexts) newSource(row *change.Row, source *schema.Field) change.Value {
	value := row.New(source)
	if text, ok := row.Default(source); ok && !t.translated() {
		return text
	}
	isCreationTime := source.AutoCreateTime > 0 && source.GORMDataType == schema.Time
	if !row.Exists() && value.IsZero() && isCreationTime && t.w.Table.Owns(source) {
		// The stamp is only set later in the write.
		return t.w.Tx.Columns.Instant(meta.TimeField{Field: source}, t.w.Tx.Now())
	}
	return value
}

// causeOf returns the row as the write that set off this internal update had it, or nil.
func (t *sourceTexts) causeOf(row *change.Row) *change.Row {
	if t.internal == nil {
		return nil
	}
	return t.internal.causes[row.Key().ID()]
}

// sourceBeforeCause is oldSource, but from before the write that set off this
// internal update. That write has already stored the new sources.
func (t *sourceTexts) sourceBeforeCause(row *change.Row, source *schema.Field) change.Value {
	cause := t.causeOf(row)
	if cause == nil {
		return t.oldSource(row, source)
	}
	fallsBackToCause := t.translated() && !row.HasTranslation(source) && row.Old(source).Equal(cause.New(source))
	if t.translations.has(source) && !fallsBackToCause {
		return t.oldSource(row, source)
	}
	return cause.Old(source)
}

// sourceAsCauseSawIt is what the write that set off this internal update built its
// own slug from: the new sources, except for the sources that were filled later.
func (t *sourceTexts) sourceAsCauseSawIt(row *change.Row, source *schema.Field) change.Value {
	if t.isFilledLater(source) {
		return t.sourceBeforeCause(row, source)
	}
	return t.oldSource(row, source)
}

// counterOf returns the counter with which a body gives the stored slug.
func (t *sourceTexts) counterOf(row *change.Row, body string) (int, bool) {
	stored := row.Old(t.Field).Text()
	return stem{&t.format, t.split(stored).dir, body}.counterIn(stored)
}

// isBuiltIn reports whether the old sources give the stored slug, counter aside.
func (t *sourceTexts) isBuiltIn(language string, row *change.Row) bool {
	gives := func(read sourceReader) bool {
		_, built := t.counterOf(row, t.storedBody(language, row, read))
		return built
	}
	return gives(t.sourceBeforeCause) || t.causeOf(row) != nil && gives(t.sourceAsCauseSawIt)
}
