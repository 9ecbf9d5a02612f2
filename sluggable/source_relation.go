package sluggable

import (
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// sourceRelation is a belongs-to relation that a slug takes text from.
type sourceRelation struct {
	*schema.Relationship
	holding, referred []*schema.Field
	// fields are those of the related model that from names.
	fields []*schema.Field
}

func (f *slugField) addRelatedSource(name, column string) error {
	relation, err := f.tag.BelongsTo("from", name)
	if err != nil {
		return err
	}
	field, err := f.tag.ColumnOf(relation.FieldSchema, "from", column)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(f.relations, func(via *sourceRelation) bool { return via.Relationship == relation })
	if i < 0 {
		holding, referred := meta.ForeignKey(relation)
		i, f.relations = len(f.relations), append(f.relations, &sourceRelation{Relationship: relation, holding: holding, referred: referred})
	}
	via := f.relations[i]
	via.fields, f.parts = append(via.fields, field), append(f.parts, part{field, via})
	f.watch(via.holding)
	return nil
}

// relationKeys lists the columns that hold those relations.
func (f *slugField) relationKeys() []*schema.Field {
	var columns []*schema.Field
	for _, via := range f.relations {
		columns = append(columns, via.holding...)
	}
	return columns
}

func (via *sourceRelation) key(row *change.Row, read sourceReader) change.Tuple {
	return change.Tuple{}.Refill(via.holding, func(field *schema.Field) change.Value { return read(row, field) })
}

// targets has the fields of the related rows that a write has asked for. A row
// that is missing has nil.
type targets map[targetID]change.Tuple

type targetID struct {
	via *sourceRelation
	key string
}

// value is NULL where the key points at no row.
func (t targets) value(p part, key change.Tuple) change.Value {
	if target := t[targetID{p.via, key.ID()}]; target != nil {
		return target[slices.Index(p.via.fields, p.field)]
	}
	return change.Value{}
}

// rowSources are the sources of one row, at some moment.
type rowSources struct {
	row  *change.Row
	read sourceReader
}

// readTargets reads the related rows that are not known yet, deleted ones too,
// with one statement for each relation.
func (t *sourceTexts) readTargets(all []rowSources) error {
	for _, via := range t.relations {
		wanted := change.KeySet{}
		for _, sources := range all {
			key := via.key(sources.row, sources.read)
			if _, known := t.targets[targetID{via, key.ID()}]; !known {
				wanted.Add(key)
			}
		}
		if err := t.readRelation(via, wanted.Sorted()); err != nil {
			return err
		}
	}
	return nil
}

func (t *sourceTexts) readRelation(via *sourceRelation, keys []change.Tuple) error {
	table, err := t.w.Tx.Models.Related(t.w.Table, via.FieldSchema)
	if err != nil || len(keys) == 0 {
		return err
	}
	fields := slices.Concat(via.referred, via.fields)
	query := store.Query{Table: table, Fields: fields, Reading: store.Latest}
	rows, err := t.w.Tx.SelectIn(query, via.referred, keys)
	if err != nil {
		return err
	}
	n := len(via.referred)
	same, err := t.w.Tx.Matcher(table, via.referred, change.Leading(rows, n), keys)
	if err != nil {
		return err
	}
	stored := make(map[string]change.Tuple, len(rows))
	for _, row := range rows {
		stored[same.ID(row[:n])] = row[n:]
	}
	for _, key := range keys {
		t.targets[targetID{via, key.ID()}] = stored[same.ID(key)]
	}
	return nil
}

// awaitsTarget reports whether the row points at one of its own table that is
// not stored, and so may be among the rows of this write.
func (t *sourceTexts) awaitsTarget(row *change.Row) bool {
	return slices.ContainsFunc(t.relations, func(via *sourceRelation) bool {
		target, asked := t.targets[targetID{via, via.key(row, t.newSource).ID()}]
		return asked && target == nil && via.FieldSchema.ModelType == t.Schema.ModelType
	})
}
