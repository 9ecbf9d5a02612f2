package softdelete

import (
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// uniqueTags gathers the fields of each unique key, in order of appearance.
type uniqueTags []uniqueTag

type uniqueTag struct {
	name   string
	first  meta.Tag
	fields []*schema.Field
}

func (keys *uniqueTags) add(tag meta.Tag) error {
	if tag.Field.DBName == "" {
		return tag.Errorf("unique is for a column (tag a stored field, such as the foreign key)")
	}
	if err := tag.Only("unique", "unique"); err != nil {
		return err
	}
	if tag.Text("unique") == "" {
		*keys = append(*keys, uniqueTag{first: tag, fields: []*schema.Field{tag.Field}})
		return nil
	}
	names, err := tag.List("unique")
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		i := slices.IndexFunc(*keys, func(key uniqueTag) bool { return key.name == name })
		if i < 0 {
			i, *keys = len(*keys), append(*keys, uniqueTag{name: name, first: tag})
		}
		(*keys)[i].fields = append((*keys)[i].fields, tag.Field)
	}
	return err
}

func (keys uniqueTags) resolve(model *schema.Schema, unmarked string) ([]meta.Unique, error) {
	var uniques []meta.Unique
	for _, key := range keys {
		for _, plain := range meta.Uniques(model) {
			if plain.Where == "" && !slices.ContainsFunc(plain.Fields, func(f *schema.Field) bool { return !slices.Contains(key.fields, f) }) {
				return nil, key.first.Errorf("the gorm tag makes the key unique among deleted rows too (remove one of the two)")
			}
		}
		uniques = append(uniques, meta.Unique{Name: indexName(model.Table, key.fields), Fields: key.fields, Where: unmarked})
	}
	return uniques, nil
}
