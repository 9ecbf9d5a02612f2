package translatable

import (
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// rules are a model's translated fields.
type rules struct {
	*behavior
	model  *schema.Schema
	fields []*field
	// columns follows fields.
	columns []*schema.Field
	// localeField gets the locale that a struct was read in. It may be nil.
	localeField *schema.Field
	// allField has a row's values in all locales. It may be nil.
	allField *schema.Field
	// indexed are the fields with that key.
	indexed []*field
	// ownTable has the translations of the model's own table.
	ownTable translationTable
	// layouts has a *layout for each table that has been found migrated.
	layouts sync.Map
}

type field struct {
	*schema.Field
	fallsBack bool
	// hasIndex is set where the model declares an index on the column.
	hasIndex bool
	// zero is what shows where there is no translation and no fallback, and
	// zeroSQL the same as a literal.
	zero    change.Value
	zeroSQL string
}

func (b *behavior) Describe(model *schema.Schema) (registry.Rules, error) {
	tags, err := meta.Tags(model, behaviorName, "true", "fallback", "indexed", "locale", "all")
	if err != nil || len(tags) == 0 {
		return nil, err
	}
	r := &rules{behavior: b, model: model}
	r.ownTable = r.tableOf(model.Table)
	for _, tag := range tags {
		switch {
		case tag.Has("locale"):
			err = r.addLocaleField(tag)
		case tag.Has("all"):
			err = r.addAllField(tag)
		default:
			err = r.addField(tag)
		}
		if err != nil {
			return nil, err
		}
	}
	if len(r.fields) == 0 {
		return nil, tags[0].Errorf(`the model has no translated field (tag one with translatable:"true")`)
	}
	return r, nil
}

// Owned is empty: the behavior moves values, and makes up none.
func (*rules) Owned() []*schema.Field { return nil }

func (r *rules) DefaultLocale() string { return r.locales.standard }

func (r *rules) Locales(db *gorm.DB) ([]string, error) {
	c, err := r.locales.choiceOf(db)
	return r.locales.lens(c.locale, c.exact).chain, err
}

// field finds a translated field by its column, or returns nil.
func (r *rules) field(column string) *field {
	for _, f := range r.fields {
		if f.DBName == column {
			return f
		}
	}
	return nil
}

func (r *rules) addLocaleField(tag meta.Tag) error {
	switch {
	case tag.Field.FieldType.Kind() != reflect.String:
		return tag.Errorf("%s cannot hold a locale (use string)", tag.Field.FieldType)
	case tag.Field.DBName != "":
		return tag.Errorf(`the locale field is not stored (add gorm:"-")`)
	case r.localeField != nil:
		return tag.Errorf("%s holds the locale already (keep one)", r.localeField.Name)
	case tag.Text("locale") != "":
		return tag.Errorf("locale takes no value (pass the default locale to New)")
	}
	r.localeField = tag.Field
	return tag.Only("locale", "locale")
}

func (r *rules) addAllField(tag meta.Tag) error {
	switch {
	case tag.Field.FieldType != reflect.TypeFor[Translations]():
		return tag.Errorf("%s cannot hold all locales (use translatable.Translations)", tag.Field.FieldType)
	case tag.Field.DBName != "":
		return tag.Errorf(`the field is not stored in the row (add gorm:"-")`)
	case r.allField != nil:
		return tag.Errorf("%s holds all locales already (keep one)", r.allField.Name)
	case tag.Text("all") != "":
		return tag.Errorf("all takes no value (remove it)")
	}
	r.allField = tag.Field
	return tag.Only("all", "all")
}

func (r *rules) addField(tag meta.Tag) error {
	if tag.Text("true") != "" || !tag.Has("true") && !tag.Has("fallback") {
		return tag.Errorf(`the tag does not say what to do (write "true", "fallback:false", "locale" or "all")`)
	}
	fallsBack, err := tag.Bool("fallback", true)
	if err != nil {
		return err
	}
	if err := r.checkTranslatable(tag); err != nil {
		return err
	}
	f := &field{Field: tag.Field, fallsBack: fallsBack, hasIndex: r.hasIndex(tag.Field)}
	f.zero, f.zeroSQL = zeroOf(tag.Field)
	r.fields, r.columns = append(r.fields, f), append(r.columns, f.Field)
	return r.addIndexed(tag, f)
}

func (r *rules) addIndexed(tag meta.Tag, f *field) error {
	indexed, err := tag.Bool("indexed", false)
	switch {
	case !indexed || err != nil:
		return err
	case len(r.locales.allowed) < 2:
		return tag.Errorf("indexed needs to know the other locales (pass translatable.Locales to New)")
	case f.Serializer != nil:
		return tag.Errorf("a serializer's text cannot be indexed (remove the key)")
	case slices.ContainsFunc(meta.ParentKeys(r.model), func(relation *schema.Relationship) bool {
		holding, _ := meta.ForeignKey(relation)
		return slices.Contains(holding, f.Field)
	}):
		return tag.Errorf("a foreign key cannot be indexed, as the database may change it unseen (remove the key)")
	case slices.ContainsFunc(meta.OthersTags(r.model, "timestampable"), func(other meta.Tag) bool { return other.Field == f.Field }):
		return tag.Errorf("a stamp cannot be indexed (remove the key)")
	}
	r.indexed = append(r.indexed, f)
	return nil
}

func (r *rules) checkTranslatable(tag meta.Tag) error {
	f := tag.Field
	switch {
	case tag.OwnRelation() != nil:
		return tag.Errorf("a relation is not a column (tag its foreign key)")
	case f.DBName == "":
		return tag.Errorf("the field is not a column (tag a stored field)")
	case f.PrimaryKey:
		return tag.Errorf("the key cannot be translated (remove the tag)")
	case len(r.model.PrimaryFields) == 0:
		return tag.Errorf("translations need a key to refer to (give the model a primary key)")
	case r.ordersRows(f):
		return tag.Errorf("a sortable position or group is the same in every locale (remove the tag)")
	case r.marksDeletion(f):
		return tag.Errorf("a row is deleted in every locale or in none (remove the tag)")
	case r.ownTable.hasKeyColumn(f.DBName):
		return tag.Errorf(`the translation table needs the name %s for its key (rename the column with gorm:"column:...")`, f.DBName)
	}
	return nil
}

func (r *rules) ordersRows(f *schema.Field) bool {
	tags := meta.OthersTags(r.model, "sortable")
	return slices.ContainsFunc(tags, func(tag meta.Tag) bool {
		group, _ := tag.Columns("group")
		return tag.Field == f || slices.Contains(group, f)
	})
}

func (r *rules) marksDeletion(f *schema.Field) bool {
	tags := meta.OthersTags(r.model, "softdelete")
	return f.IndirectFieldType == reflect.TypeFor[gorm.DeletedAt]() ||
		slices.ContainsFunc(tags, func(tag meta.Tag) bool {
			return tag.Field == f && (tag.Has("at") || tag.Has("flag") || tag.Has("by"))
		})
}

// hasIndex reports whether the column is in an index that finds rows by equality.
func (r *rules) hasIndex(f *schema.Field) bool {
	return f.Unique || slices.ContainsFunc(r.model.ParseIndexes(), func(index *schema.Index) bool {
		plain := slices.Contains([]string{"", "UNIQUE"}, index.Class) &&
			slices.Contains([]string{"", "btree", "hash"}, strings.ToLower(index.Type))
		return plain && slices.ContainsFunc(index.Fields, func(o schema.IndexOption) bool {
			return o.Field == f && o.Expression == ""
		})
	})
}

var textType = regexp.MustCompile(`(?i)^(string$|n?(var)?char|(tiny|medium|long|ci)?text\b)`)

// zeroOf is NULL but for the Go types that cannot tell NULL from their zero, so
// that conditions see what the struct shows.
func zeroOf(f *schema.Field) (change.Value, string) {
	zero := reflect.Zero(f.FieldType)
	switch {
	case f.Serializer != nil:
	case zero.Kind() == reflect.String && textType.MatchString(string(f.DataType)):
		return change.Text(""), "''"
	case zero.Kind() == reflect.Bool && f.GORMDataType == schema.Bool:
		return change.Bool(false), "false"
	case (zero.CanInt() || zero.CanUint() || zero.CanFloat()) && slices.Contains([]schema.DataType{schema.Int, schema.Uint, schema.Float}, f.GORMDataType):
		return change.Int(0), "0"
	}
	return change.Value{}, "NULL"
}
