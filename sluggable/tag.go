package sluggable

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// defaultLimit is the longest text that every MySQL can index.
const defaultLimit = 191

// rules are a model's slugs, in field order.
type rules struct {
	slugs []*slugField
}

// slugField is one tagged field.
type slugField struct {
	*schema.Field
	format
	tag meta.Tag
	// parts give the text. sources are the row's own columns that decide it: those
	// among the parts, and the keys of the relations.
	parts          []part
	relations      []*sourceRelation
	sources, scope []*schema.Field
	layout, lang   string
	reserved       []string
	parent         *parentLink
	// modelName is the body of a slug whose sources give none.
	modelName string

	updatable, keepsManual, unique, history bool
}

// parentLink is the belongs-to relation that a path follows.
type parentLink struct {
	model             *schema.Schema
	slug              *schema.Field
	holding, referred []*schema.Field
	// tree is set where the parent is a row of the same table.
	tree bool
}

type behavior struct {
	slugifier slugifier
}

func (b behavior) Describe(model *schema.Schema) (registry.Rules, error) {
	tags, err := parseTags(model)
	if err != nil || len(tags) == 0 {
		return nil, err
	}
	r := &rules{}
	for _, tag := range tags {
		f := &slugField{Field: tag.Field, tag: tag, format: format{slugifier: b.slugifier}}
		for _, parse := range []func(*schema.Schema) error{f.checkColumn, f.parseFlags, f.parseFormat, f.parseSources, f.parseScope, f.parseParent} {
			if err := parse(model); err != nil {
				return nil, err
			}
		}
		r.slugs = append(r.slugs, f)
	}
	return r, nil
}

func parseTags(model *schema.Schema) ([]meta.Tag, error) {
	return meta.Tags(model, behaviorName,
		"from", "separator", "style", "prefix", "suffix", "layout", "lang", "unicode",
		"updatable", "keep", "unique", "scope", "parent", "reserved", "history")
}

func (r *rules) Owned() []*schema.Field {
	fields := make([]*schema.Field, len(r.slugs))
	for i, f := range r.slugs {
		fields[i] = f.Field
	}
	return fields
}

// Deciding implements registry.Decider.
func (r *rules) Deciding() (fields []*schema.Field) {
	for _, f := range r.slugs {
		fields = append(append(fields, f.Field), f.place()...)
	}
	return fields
}

// slugsOf returns a table's slugs, if it has any.
func slugsOf(table registry.Table) []*slugField {
	if r := registry.RulesOf[*rules](table); r != nil {
		return r.slugs
	}
	return nil
}

// errorf returns an error that names the model and field.
func (f *slugField) errorf(format string, args ...any) error {
	return fmt.Errorf("sluggable: %s.%s: %w", f.Schema.Name, f.Name, fmt.Errorf(format, args...))
}

func (f *slugField) nullable() bool { return meta.IsNullable(f.Field) && !f.NotNull }

func (f *slugField) inTree() bool { return f.parent != nil && f.parent.tree }

// place lists the columns that say where a slug must be unique.
func (f *slugField) place() []*schema.Field {
	if f.parent == nil {
		return f.scope
	}
	return slices.Concat(f.scope, f.parent.holding)
}

func (f *slugField) checkColumn(*schema.Schema) error {
	switch {
	case !meta.HoldsText(f.Field):
		return f.tag.Errorf("%s cannot hold a slug (use string, *string or sql.NullString)", f.FieldType)
	case f.DBName == "" || f.Serializer != nil:
		return f.tag.Errorf("the field is not a plain column (tag a stored string, with no serializer)")
	case !f.Creatable:
		return f.tag.Errorf("the gorm tag forbids writing the field (remove its -> or <- setting)")
	}
	return nil
}

func (f *slugField) parseFlags(model *schema.Schema) (err error) {
	if f.unicode, err = f.tag.Bool("unicode", false); err != nil {
		return err
	}
	if f.updatable, err = f.tag.Bool("updatable", f.Updatable); err != nil {
		return err
	}
	kept, err := f.tag.Choice("keep", "", "manual")
	if err != nil {
		return err
	}
	f.keepsManual = kept != ""
	if f.unique, err = f.tag.Bool("unique", true); err != nil {
		return err
	}
	if f.history, err = f.tag.Bool("history", false); err != nil {
		return err
	}
	switch {
	case f.updatable && !f.Updatable:
		return f.tag.Errorf("the gorm tag forbids updating the field (remove its <- setting, or write updatable:false)")
	case f.history && len(model.PrimaryFields) == 0:
		return f.tag.Errorf("history needs a primary key (give the model one)")
	}
	f.reserved, err = f.tag.List("reserved")
	return err
}

var (
	languageTag = regexp.MustCompile(`^[A-Za-z]{2,3}([-_][A-Za-z0-9]{1,8})*$`)
	sizedType   = regexp.MustCompile(`(?i)char[a-z ]*\(\s*(\d{1,9})\s*\)`)
)

func (f *slugField) parseFormat(model *schema.Schema) error {
	tag := f.tag
	chosen, err := tag.Choice("style", string(lower), string(lower), string(upper), string(camel))
	if err != nil {
		return err
	}
	f.style, f.separator = style(chosen), "-"
	if tag.Has("separator") {
		f.separator = tag.Text("separator")
	}
	f.prefix, f.suffix, f.lang = tag.Text("prefix"), tag.Text("suffix"), tag.Text("lang")
	f.path = tag.Has("parent")
	f.limit = cmp.Or(max(f.Size, 0), defaultLimit)
	if match := sizedType.FindStringSubmatch(f.TagSettings["TYPE"]); match != nil {
		f.limit, _ = strconv.Atoi(match[1]) // Nine digits always parse.
	}

	literals := f.prefix + " " + f.separator + " " + f.suffix
	switch {
	case !utf8.ValidString(literals) || strings.ContainsRune(literals, 0):
		return tag.Errorf("separator, prefix or suffix is not valid text (use UTF-8)")
	case strings.ContainsFunc(f.separator, inWord):
		return tag.Errorf("separator:%s would run into the words (use punctuation, such as - or _)", f.separator)
	case f.path && strings.Contains(literals, "/"):
		return tag.Errorf("with parent, / parts the path (keep it out of separator, prefix and suffix)")
	case tag.Has("lang") && !languageTag.MatchString(f.lang):
		return tag.Errorf("lang:%s is no language code (write lang:de, for example)", f.lang)
	case f.room() < 1:
		return tag.Errorf("prefix and suffix fill all %d characters of the column (raise its size)", f.limit)
	}
	name, _, _ := strings.Cut(model.Name, "[")
	f.modelName = f.join(transliterate(cmp.Or(schema.NamingStrategy{}.ColumnName("", name), model.Table), "en"), "en")
	f.modelName = cmp.Or(f.modelName, f.join("row", "en"))
	return nil
}

func (f *slugField) parseScope(*schema.Schema) error {
	named, err := f.tag.Columns("scope")
	for _, field := range named {
		if isSlug(field) {
			return f.tag.Errorf("scope:%s is a slug (name other fields)", field.Name)
		}
		if !slices.Contains(f.scope, field) {
			f.scope = append(f.scope, field)
		}
	}
	return err
}

func isSlug(field *schema.Field) bool {
	_, tagged := field.Tag.Lookup(behaviorName)
	return tagged
}

func (f *slugField) parseParent(model *schema.Schema) error {
	if !f.tag.Has("parent") {
		return nil
	}
	relation, err := f.tag.BelongsTo("parent", f.tag.Text("parent"))
	if err != nil {
		return err
	}
	link := &parentLink{model: relation.FieldSchema}
	link.holding, link.referred = meta.ForeignKey(relation)
	above, found, err := parentTag(f.tag, relation)
	switch {
	case err != nil:
		return err
	case !found:
		return f.tag.Errorf("parent:%s has no slug (tag a field of %s)", relation.Name, link.model.Name)
	case len(model.PrimaryFields) == 0:
		return f.tag.Errorf("parent needs a primary key (give the model one)")
	}
	link.slug, f.parent = above.Field, link
	if link.model.ModelType != model.ModelType {
		return f.checkAncestry(above)
	}
	// Under db.Table, GORM has a second schema for the same type.
	link.model, link.slug, link.tree = model, f.Field, true
	for i, field := range link.referred {
		link.referred[i] = model.FieldsByDBName[field.DBName]
	}
	return nil
}

// parentTag finds the slug that a path starts with: the parent's field of the
// same name, or else its first.
func parentTag(child meta.Tag, relation *schema.Relationship) (tag meta.Tag, found bool, err error) {
	tags, err := parseTags(relation.FieldSchema)
	if err != nil || len(tags) == 0 {
		return tag, false, err
	}
	same := slices.IndexFunc(tags, func(t meta.Tag) bool { return t.Field.BindName() == child.Field.BindName() })
	return tags[max(same, 0)], true, nil
}

// checkAncestry refuses models that are each other's parents.
func (f *slugField) checkAncestry(above meta.Tag) error {
	for seen := map[*schema.Field]bool{}; !seen[above.Field]; {
		if above.Field.Schema.ModelType == f.Schema.ModelType && above.Field.DBName == f.DBName {
			return f.tag.Errorf("parent:%s leads back here through another model (only a model's relation to itself may form a tree)", f.tag.Text("parent"))
		}
		seen[above.Field] = true
		relation := above.Relation(above.Text("parent"))
		if relation == nil {
			break
		}
		next, found, err := parentTag(above, relation)
		if err != nil || !found {
			return err
		}
		above = next
	}
	return nil
}
