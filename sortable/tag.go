package sortable

import (
	"reflect"
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// rules are a model's positions.
type rules struct {
	rankings []*ranking
}

// ranking is one position field and the way that it divides rows into lists.
type ranking struct {
	model     *schema.Schema
	field     *schema.Field
	group     []*schema.Field
	base      int64
	unique    bool
	numbering numbering
	// explicit is set where a number in a struct asks for no move, unless At made it.
	explicit bool
	// highest is the most that the Go field holds.
	highest int64
	// crossed is set where another position of the model has other lists.
	crossed bool
}

type behavior struct{}

func (behavior) Describe(model *schema.Schema) (registry.Rules, error) {
	tags, err := meta.Tags(model, behaviorName, "position", "group", "base", "unique", "moves", "sparse")
	if err != nil || len(tags) == 0 {
		return nil, err
	}
	r := &rules{}
	for _, tag := range tags {
		parsed, err := parseRanking(tag)
		if err != nil {
			return nil, err
		}
		parsed.model, r.rankings = model, append(r.rankings, parsed)
	}
	for i, one := range r.rankings {
		for _, other := range r.rankings {
			if slices.Contains(one.group, other.field) {
				return nil, tags[i].Errorf("group:%s is a position (group by other columns)", other.field.Name)
			}
			one.crossed = one.crossed || !slices.Equal(one.group, other.group)
		}
	}
	return r, nil
}

func parseRanking(tag meta.Tag) (r *ranking, err error) {
	r = &ranking{field: tag.Field}
	if !tag.Has("position") || tag.Text("position") != "" {
		return nil, tag.Errorf(`the tag lacks the bare word position (write sortable:"position")`)
	}
	if r.highest, err = checkField(tag); err != nil {
		return nil, err
	}
	if r.group, err = parseGroup(tag); err != nil {
		return nil, err
	}
	base, err := tag.Int("base", 0)
	if err != nil {
		return nil, err
	}
	if r.base = int64(base); r.base < 0 || r.base >= r.highest {
		return nil, tag.Errorf("base:%d is out of range (use 0 to %d; a negative position counts from the end)",
			base, r.highest-1)
	}
	moves, err := tag.Choice("moves", "", "explicit")
	if err != nil {
		return nil, err
	}
	isSparse, err := tag.Bool("sparse", false)
	switch {
	case err != nil:
		return nil, err
	case !isSparse:
		r.numbering, r.explicit = dense{r.base}, moves != ""
	case tag.Field.IndirectFieldType != reflect.TypeFor[Position]():
		return nil, tag.Errorf("sparse cannot tell a stored number from a place in a %s (use sortable.Position)",
			tag.Field.FieldType)
	default:
		r.numbering, r.explicit = sparse{}, true
	}
	r.unique, err = tag.Bool("unique", false)
	return r, err
}

// checkField returns the highest position that the tagged field can hold.
func checkField(tag meta.Tag) (int64, error) {
	field := tag.Field
	highest, isInteger := meta.Highest(field)
	switch {
	case !isInteger:
		return 0, tag.Errorf("%s cannot hold a position (use sortable.Position, an integer or a nullable one)",
			field.FieldType)
	case field.DBName == "" || field.Serializer != nil:
		return 0, tag.Errorf("the field is not a plain column (tag a stored integer, with no serializer)")
	case field.PrimaryKey || field.AutoIncrement:
		return 0, tag.Errorf("a position changes, so it cannot be a key or count by itself (give it a column of its own)")
	case !field.Creatable || !field.Updatable:
		return 0, tag.Errorf("the gorm tag forbids writing the field (remove its -> or <- setting)")
	}
	return highest, nil
}

func parseGroup(tag meta.Tag) ([]*schema.Field, error) {
	named, err := tag.Columns("group")
	var group []*schema.Field
	for _, field := range named {
		// A relation and its foreign key may both be named.
		if !slices.Contains(group, field) {
			group = append(group, field)
		}
	}
	return group, err
}

func (r *rules) Owned() []*schema.Field { return r.Positions() }

// Positions implements registry.Lister.
func (r *rules) Positions() []*schema.Field {
	fields := make([]*schema.Field, len(r.rankings))
	for i, ranking := range r.rankings {
		fields[i] = ranking.field
	}
	return fields
}

// Deciding implements registry.Decider.
func (r *rules) Deciding() (fields []*schema.Field) {
	for _, ranking := range r.rankings {
		fields = append(fields, ranking.columns()...)
	}
	return fields
}

// rulesOf returns nil for a table without a position.
func rulesOf(table registry.Table) *rules { return registry.RulesOf[*rules](table) }

// named returns the position of that Go name or column name, or nil.
func (r *rules) named(name string) *ranking {
	for _, ranking := range r.rankings {
		if meta.FieldNamed(ranking.model, name) == ranking.field {
			return ranking
		}
	}
	return nil
}

// columns are the group and then the position.
func (r *ranking) columns() []*schema.Field {
	return append(slices.Clip(r.group), r.field)
}

// groupsBy reports whether the group is exactly these columns.
func (r *ranking) groupsBy(fields []*schema.Field) bool {
	return len(fields) == len(r.group) &&
		!slices.ContainsFunc(fields, func(f *schema.Field) bool { return !slices.Contains(r.group, f) })
}
