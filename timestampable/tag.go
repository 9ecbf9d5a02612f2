package timestampable

import (
	"context"
	"slices"
	"strings"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

type event string

const (
	onCreate event = "create"
	onUpdate event = "update"
	onChange event = "change"
)

// rules are a model's stamps and the relations that it touches.
type rules struct {
	stamps  []*stamp
	touches []*schema.Relationship
}

type stamp struct {
	meta.TimeField
	model *schema.Schema
	on    event
	// actor is set where the field gets the context's actor in place of the time.
	actor, once bool
	// watched are the columns of this model whose change moves the stamp.
	watched []*schema.Field
	// values, if any, are what subject must then hold. subject is the watched
	// column or, with via, a column of the row that the watched key points at.
	values  []change.Value
	subject *schema.Field
	via     *schema.Relationship
}

type behavior struct{}

func (behavior) Describe(model *schema.Schema) (registry.Rules, error) {
	tags, err := parseTags(model)
	if err != nil || len(tags) == 0 {
		return nil, err
	}
	r := &rules{}
	for _, tag := range tags {
		if tag.Has("touch") {
			err = r.addTouch(tag)
		} else {
			err = r.addStamp(model, tag)
		}
		if err != nil {
			return nil, err
		}
	}
	return r, nil
}

func parseTags(model *schema.Schema) ([]meta.Tag, error) {
	return meta.Tags(model, behaviorName, "on", "field", "value", "once", "actor", "unit", "touch")
}

func (r *rules) Owned() []*schema.Field {
	fields := make([]*schema.Field, len(r.stamps))
	for i, s := range r.stamps {
		fields[i] = s.Field
	}
	return fields
}

// Deciding implements registry.Decider, with the keys of the parents that are touched.
func (r *rules) Deciding() (fields []*schema.Field) {
	for _, relation := range r.touches {
		holding, _ := meta.ForeignKey(relation)
		fields = append(fields, holding...)
	}
	return fields
}

func (r *rules) addTouch(tag meta.Tag) error {
	relation := tag.OwnRelation()
	if relation == nil || relation.Type != schema.BelongsTo {
		return tag.Errorf("touch is for a belongs-to relation (put it on the field that holds the parent)")
	}
	if err := tag.Only("touch", "touch"); err != nil {
		return err
	}
	if wanted, err := tag.Bool("touch", true); err != nil || !wanted {
		return err
	}
	if parent := relation.FieldSchema; !canBeTouched(parent) {
		return tag.Errorf("touch finds no stamp to move on %s (embed timestampable.Timestamps there)", parent.Name)
	}
	r.touches = append(r.touches, relation)
	return nil
}

func canBeTouched(model *schema.Schema) bool {
	tags, err := parseTags(model)
	return err != nil || // That model's own statements report it.
		slices.ContainsFunc(model.Fields, func(f *schema.Field) bool { return f.AutoUpdateTime > 0 }) ||
		slices.ContainsFunc(tags, func(t meta.Tag) bool {
			return t.Has("touch") || strings.EqualFold(t.Text("on"), string(onUpdate))
		})
}

func (r *rules) addStamp(model *schema.Schema, tag meta.Tag) (err error) {
	if !tag.Has("on") {
		return tag.Errorf("the tag does not say when (add on:create, on:update or on:change)")
	}
	on, err := tag.Choice("on", "", string(onCreate), string(onUpdate), string(onChange))
	if err != nil {
		return err
	}
	s := &stamp{model: model, on: event(on)}
	if err = s.parseColumn(tag); err != nil {
		return err
	}
	if s.once, err = tag.Bool("once", false); err != nil {
		return err
	}
	switch {
	case s.on == onCreate && !s.Creatable, s.on != onCreate && !s.Updatable:
		err = tag.Errorf("the gorm tag forbids writing the field on %s (remove its -> or <- setting)", on)
	case s.on == onChange:
		err = s.parseTrigger(tag)
	default:
		err = tag.Only("on:"+on, "on", "unit", "once", "actor")
	}
	r.stamps = append(r.stamps, s)
	return err
}

func (s *stamp) parseColumn(tag meta.Tag) (err error) {
	s.actor, err = tag.Bool("actor", false)
	switch {
	case err != nil:
	case !s.actor:
		s.TimeField, err = tag.TimeField()
	case tag.Field.DBName == "":
		err = tag.Errorf("actor needs a column (tag a stored field, or the foreign key of a relation)")
	case tag.Has("unit"):
		err = tag.Errorf("unit is for times, not for an actor (remove it)")
	default:
		s.Field = tag.Field
	}
	return err
}

func (s *stamp) parseTrigger(tag meta.Tag) error {
	if !tag.Has("field") {
		return tag.Errorf("on:change does not say of what (add field:Name)")
	}
	if err := s.parseWatched(tag); err != nil {
		return err
	}
	texts, err := tag.List("value")
	switch {
	case err != nil:
		return err
	case slices.Contains(s.watched, s.Field):
		return tag.Errorf("the stamp watches itself (name another field)")
	case len(texts) == 0 && s.via != nil:
		return tag.Errorf("field:%s needs a value (add value:..., or watch field:%s)", tag.Text("field"), s.via.Name)
	case len(texts) > 0 && s.via == nil && len(s.watched) > 1:
		return tag.Errorf("value goes with one field (name one, or use a stamp for each)")
	}
	for _, text := range texts {
		value := change.ValueOf(context.Background(), s.subject, text)
		if !value.Fits(s.subject) {
			return tag.Errorf("value:%s is no %s (give a value that %s can hold)",
				text, s.subject.GORMDataType, s.subject.Name)
		}
		s.values = append(s.values, value)
	}
	return nil
}

func (s *stamp) parseWatched(tag meta.Tag) (err error) {
	s.watched, err = tag.Columns("field")
	relation, column, dotted := strings.Cut(tag.Text("field"), ".")
	switch {
	case err == nil:
		s.subject = s.watched[0]
		return nil
	case !dotted:
		return err
	case strings.Contains(tag.Text("field"), ","):
		return tag.Errorf("a related field stands alone in field:%s (use a stamp for each)", tag.Text("field"))
	}
	if s.via, err = tag.BelongsTo("field", strings.TrimSpace(relation)); err != nil {
		return err
	}
	s.watched, _ = meta.ForeignKey(s.via)
	s.subject, err = tag.ColumnOf(s.via.FieldSchema, "field", strings.TrimSpace(column))
	return err
}
