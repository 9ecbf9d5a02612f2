package softdelete

import (
	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/read"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// policy says when a row may be removed for good.
type policy string

const (
	hardSecond policy = "second"
	hardNever  policy = "never"
)

// rules describe a soft-deletable model.
type rules struct {
	marker
	model    *schema.Schema
	by       *schema.Field
	hard     policy
	cascades []*schema.Relationship
	uniques  []meta.Unique
	// untagged is set for a gorm.DeletedAt alone.
	untagged bool
}

var _ interface {
	pipeline.Planner
	registry.Liveness
	read.Reader
	registry.UniqueKeeper
} = (*rules)(nil)

func rulesOf(table registry.Table) *rules { return registry.RulesOf[*rules](table) }

func (r *rules) Owned() []*schema.Field {
	if r.by == nil {
		return r.Markers()
	}
	return append(r.Markers(), r.by)
}

// Deciding implements registry.Decider. A gorm.DeletedAt alone is written as GORM writes it.
func (r *rules) Deciding() []*schema.Field {
	if r.untagged {
		return nil
	}
	return r.Markers()
}

type behavior struct {
	db *gorm.DB
	*store.Database
}

func (b *behavior) Describe(model *schema.Schema) (registry.Rules, error) {
	r, tags, err := b.parseMarker(model)
	switch {
	case err != nil:
		return nil, err
	case r == nil && len(tags) == 0:
		return nil, nil
	case r == nil:
		return nil, tags[0].Errorf("%s cannot be soft-deleted (embed softdelete.Deletable, or tag a field at or flag)",
			model.Name)
	}
	var keys uniqueTags
	for _, tag := range tags {
		switch {
		case tag.Has("cascade"):
			err = b.addCascade(r, tag)
		case tag.Has("by"):
			err = r.addBy(tag)
		case tag.Has("unique"):
			err = keys.add(tag)
		default:
			err = tag.Errorf("the tag does not say what the field is (add at, flag, by, cascade or unique)")
		}
		if err != nil {
			return nil, err
		}
	}
	if r.uniques, err = keys.resolve(model, r.Unmarked(b.db)); err != nil {
		return nil, err
	}
	return r, nil
}

// parseMarker reads the at and flag fields, and returns the other tags. The
// rules are nil for a model with neither.
func (b *behavior) parseMarker(model *schema.Schema) (r *rules, others []meta.Tag, err error) {
	tags, err := meta.Tags(model, behaviorName, "at", "unit", "timeaware", "hard", "flag", "by", "cascade", "unique")
	if err != nil {
		return nil, nil, err
	}
	r = &rules{model: model, untagged: len(tags) == 0, marker: marker{columns: b.Columns}}
	for _, tag := range tags {
		switch {
		case tag.Has("at"):
			err = r.addAt(tag)
		case tag.Has("flag"):
			err = r.addFlag(tag)
		default:
			others = append(others, tag)
		}
		if err != nil {
			return nil, nil, err
		}
	}
	for _, c := range model.QueryClauses {
		native, ok := c.(gorm.SoftDeleteQueryClause)
		if !ok || model.FieldsByDBName[native.Field.DBName] != native.Field {
			continue
		}
		if r.at.Field != nil && r.at.Field != native.Field {
			return nil, nil, meta.NewTag(model, behaviorName, native.Field).Errorf("a gorm.DeletedAt counts as at, and so does %s (keep one)", r.at.Name)
		}
		r.at, r.zero = meta.TimeField{Field: native.Field}, native.ZeroValue
	}
	if !r.complete() {
		return nil, others, nil
	}
	return r, others, nil
}

func (r *rules) addAt(tag meta.Tag) (err error) {
	if err := checkColumn(tag, "at", r.at.Field, "unit", "timeaware", "hard"); err != nil {
		return err
	}
	if r.at, err = tag.TimeField(); err != nil {
		return err
	}
	if tag.Field.FieldType.ConvertibleTo(schema.TimeReflectType) ||
		tag.Field.NotNull && r.at.Unit == 0 && tag.Field.TagSettings["ZEROVALUE"] == "" {
		return tag.Errorf("the field cannot be NULL, as it is on a live row (use *time.Time or sql.NullTime, without not null)")
	}
	if r.timeaware, err = tag.Bool("timeaware", false); err != nil {
		return err
	}
	hard, err := tag.Choice("hard", "", string(hardSecond), string(hardNever))
	r.hard = policy(hard)
	return err
}

func (r *rules) addFlag(tag meta.Tag) error {
	if err := checkColumn(tag, "flag", r.flag); err != nil {
		return err
	}
	if tag.Field.GORMDataType != schema.Bool || tag.Field.Serializer != nil {
		return tag.Errorf("flag is for a bool, not %s (use bool, or tag a time or integer at)", tag.Field.FieldType)
	}
	r.flag = tag.Field
	return nil
}

func (r *rules) addBy(tag meta.Tag) error {
	err := checkColumn(tag, "by", r.by)
	r.by = tag.Field
	return err
}

// checkColumn checks a field that is to play a role which only one field may.
func checkColumn(tag meta.Tag, role string, earlier *schema.Field, options ...string) error {
	switch field := tag.Field; {
	case tag.Text(role) != "":
		return tag.Errorf("%s takes no value (write %s alone)", role, role)
	case earlier != nil:
		return tag.Errorf("%s is tagged %s too (keep one)", earlier.Name, role)
	case field.DBName == "":
		return tag.Errorf("%s is for a column (tag a stored field)", role)
	case field.PrimaryKey:
		return tag.Errorf("%s changes on delete, so it cannot be in the primary key (tag another field)", role)
	case !field.Updatable:
		return tag.Errorf("the gorm tag forbids updating the field (remove its -> or <- setting)")
	}
	return tag.Only(role, append(options, role)...)
}

func (b *behavior) addCascade(r *rules, tag meta.Tag) error {
	relation := tag.OwnRelation()
	if relation == nil || relation.Type == schema.Many2Many {
		return tag.Errorf("cascade is for a has-one, has-many or belongs-to relation (for many-to-many, put it on a has-many of the link model)")
	}
	if err := tag.Only("cascade", "cascade"); err != nil {
		return err
	}
	if wanted, err := tag.Bool("cascade", true); err != nil || !wanted {
		return err
	}
	target, _, err := b.parseMarker(relation.FieldSchema)
	if err != nil {
		return err
	}
	if target == nil {
		return tag.Errorf("cascade leads to %s, which cannot be soft-deleted (embed softdelete.Deletable there)",
			relation.FieldSchema.Name)
	}
	for _, end := range []*rules{r, target} {
		if end.at.Field == nil || end.at.Unit != 0 {
			return tag.Errorf("cascade needs a time-typed at on %s (tag a *time.Time there)", end.model.Name)
		}
		if len(end.model.PrimaryFields) == 0 {
			return tag.Errorf("cascade needs a primary key on %s (give it one)", end.model.Name)
		}
	}
	r.cascades = append(r.cascades, relation)
	return nil
}
