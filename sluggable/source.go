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

// bodyOf builds a body from the sources. It is "" for a slug that is to be NULL.
func (s *slugging) bodyOf(row *change.Row, read sourceReader) string {
	return s.bodyIn(s.language(row), row, read)
}

func (s *slugging) bodyIn(language string, row *change.Row, read sourceReader) string {
	texts := make([]string, len(s.parts))
	for i, p := range s.parts {
		if p.via == nil {
			texts[i] = s.textOf(p.field, read(row, p.field))
		} else {
			texts[i] = s.textOf(p.field, s.targets.value(p, p.via.key(row, read)))
		}
	}
	body := s.body(language, texts...)
	if body == "" && !s.nullable() {
		return s.modelName
	}
	return body
}

func (s *slugging) textOf(source *schema.Field, value change.Value) string {
	at, isTime := value.Time()
	switch {
	case !isTime:
		return value.Text()
	case at.IsZero():
		return ""
	case !s.w.Tx.Columns.DropsZone(source):
		at = at.UTC() // Drivers hand an instant back in zones of their own choosing.
	}
	return at.Format(s.layout)
}

func (s *slugging) oldSource(row *change.Row, source *schema.Field) change.Value {
	if value, ok := row.Default(source); ok && !s.translated() {
		return value
	}
	return row.Old(source)
}

func (s *slugging) newSource(row *change.Row, source *schema.Field) change.Value {
	value := row.New(source)
	if text, ok := row.Default(source); ok && !s.translated() {
		return text
	}
	if !row.Exists() && value.IsZero() && source.AutoCreateTime > 0 && source.GORMDataType == schema.Time && s.w.Table.Owns(source) {
		return s.w.Tx.Columns.Instant(meta.TimeField{Field: source}, s.w.Tx.Now()) // The stamp is only set later in the write.
	}
	return value
}
