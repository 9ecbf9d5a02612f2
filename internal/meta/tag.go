package meta

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"gorm.io/gorm/schema"
)

// Tag is one behavior's struct tag on one field. Its methods take keys in
// lower case.
type Tag struct {
	Field *schema.Field

	behavior string
	model    *schema.Schema
	values   map[string]string
}

// Tags parses a behavior's tags on a model, in field order. A key that is not
// among the known ones, if any are given, is an error.
func Tags(model *schema.Schema, behavior string, known ...string) ([]Tag, error) {
	if err := checkPlacement(model, behavior); err != nil {
		return nil, err
	}
	var tags []Tag
	for _, field := range model.Fields {
		text, tagged := field.Tag.Lookup(behavior)
		if !tagged || shadowed(model, field) {
			continue
		}
		tag := NewTag(model, behavior, field)
		if err := tag.parse(text, known); err != nil {
			return nil, err
		}
		tags = append(tags, tag)
	}
	return tags, nil
}

// OthersTags parses another behavior's tags, whatever their keys. That behavior
// reports their faults.
func OthersTags(model *schema.Schema, behavior string) []Tag {
	tags, _ := Tags(model, behavior)
	return tags
}

// HasTag reports whether any field of the model has a behavior's tag.
func HasTag(model *schema.Schema, behavior string) bool {
	return slices.ContainsFunc(model.Fields, func(field *schema.Field) bool {
		_, tagged := field.Tag.Lookup(behavior)
		return tagged
	})
}

// NewTag returns an empty tag, for a field that a behavior takes up untagged.
func NewTag(model *schema.Schema, behavior string, field *schema.Field) Tag {
	return Tag{Field: field, behavior: behavior, model: model, values: map[string]string{}}
}

func (t Tag) parse(text string, known []string) error {
	const escapedSemicolon = "\x00"
	for part := range strings.SplitSeq(strings.ReplaceAll(text, `\;`, escapedSemicolon), ";") {
		if strings.TrimSpace(part) == "" {
			continue
		}
		written, value, _ := strings.Cut(strings.ReplaceAll(part, escapedSemicolon, ";"), ":")
		written = strings.TrimSpace(written)
		key := strings.ToLower(written)
		if len(known) > 0 && !slices.Contains(known, key) {
			return t.Errorf("unknown key %q (%s)", written, suggest(written, known))
		}
		if t.Has(key) {
			return t.Errorf("%s is given twice (keep one)", key)
		}
		t.values[key] = strings.TrimSpace(value)
	}
	return nil
}

// Errorf returns an ErrInvalidTag that names the behavior, model and field.
// The message should say what is wrong and how to mend it.
func (t Tag) Errorf(format string, args ...any) error {
	return invalidTag(t.behavior, t.model.Name, t.Field.Name, fmt.Sprintf(format, args...))
}

func invalidTag(behavior, model, field, problem string) error {
	return fmt.Errorf("%s: %s.%s: %s: %w", behavior, model, field, problem, ErrInvalidTag)
}

// Has reports whether the key is present, with or without a value.
func (t Tag) Has(key string) bool {
	_, ok := t.values[key]
	return ok
}

// Text returns the key's value, or "" when it has none.
func (t Tag) Text(key string) string {
	return t.values[key]
}

// List returns the items of a comma-separated value. A key that is present
// must have at least one, and none may be empty.
func (t Tag) List(key string) ([]string, error) {
	if !t.Has(key) {
		return nil, nil
	}
	items := strings.Split(t.values[key], ",")
	for i, item := range items {
		if items[i] = strings.TrimSpace(item); items[i] == "" {
			return nil, t.Errorf("%s:%s has an empty item (write %s:A or %s:A,B)", key, t.values[key], key, key)
		}
	}
	return items, nil
}

// Bool reads a flag: the bare key is true, and so is key:true.
func (t Tag) Bool(key string, absent bool) (bool, error) {
	if !t.Has(key) {
		return absent, nil
	}
	if t.values[key] == "" {
		return true, nil
	}
	choice, err := t.Choice(key, "", "true", "false")
	return choice == "true", err
}

// Int reads a whole number.
func (t Tag) Int(key string, absent int) (int, error) {
	if !t.Has(key) {
		return absent, nil
	}
	n, err := strconv.Atoi(t.values[key])
	if err != nil {
		return 0, t.Errorf("%s:%s is no whole number (write %s:1, for example)", key, t.values[key], key)
	}
	return n, nil
}

// Choice reads one of a fixed set of lower-case words, ignoring case.
func (t Tag) Choice(key, absent string, choices ...string) (string, error) {
	if !t.Has(key) {
		return absent, nil
	}
	choice := strings.ToLower(t.values[key])
	if !slices.Contains(choices, choice) {
		return "", t.Errorf("%s:%s is not known (%s)", key, t.values[key], suggest(choice, choices))
	}
	return choice, nil
}

// Only rejects every key but the given ones, which are those that go with what.
func (t Tag) Only(what string, keys ...string) error {
	var stray []string
	for key := range t.values {
		if !slices.Contains(keys, key) {
			stray = append(stray, key)
		}
	}
	if len(stray) == 0 {
		return nil
	}
	return t.Errorf("%s does not go with %s (remove it)", slices.Min(stray), what)
}

// shadowed reports whether a nearer field of the model took this one's column.
func shadowed(model *schema.Schema, field *schema.Field) bool {
	return field.DBName != "" && model.FieldsByDBName[field.DBName] != field
}

// checkPlacement finds the tags that GORM's field list would hide.
func checkPlacement(model *schema.Schema, behavior string) error {
	seen := map[string]bool{}
	for _, field := range model.Fields {
		seen[field.BindName()] = true
	}
	var walk func(reflect.Type, string) error
	walk = func(typ reflect.Type, prefix string) error {
		for i := range typ.NumField() {
			field := typ.Field(i)
			if seen[prefix+field.Name] {
				continue
			}
			if _, tagged := field.Tag.Lookup(behavior); tagged {
				return invalidTag(behavior, model.Name, field.Name, "GORM maps no column to this field (tag an exported field, not an embedded struct)")
			}
			inner := field.Type
			for inner.Kind() == reflect.Pointer {
				inner = inner.Elem()
			}
			if field.IsExported() && inner.Kind() == reflect.Struct {
				if err := walk(inner, prefix+field.Name+"."); err != nil {
					return err
				}
			}
		}
		return nil
	}
	return walk(model.ModelType, "")
}
