package timestampable

import (
	"context"
	"reflect"
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// WithActor returns a context whose writes record the actor, such as a user's
// key or name, in the fields tagged actor. An actor that such a field cannot
// hold fails the write with gorm.ErrInvalidValue.
//
// It is the same actor as that of softdelete.WithActor.
func WithActor(ctx context.Context, actor any) context.Context {
	return change.WithActor(ctx, actor)
}

// isNobody reports whether the value is what an actor's field holds when it is not
// set. That of a UUID or of a serialized struct is no zero in SQL.
func (s *stamp) isNobody(ctx context.Context, value change.Value) bool {
	unset := change.FieldValue(ctx, s.Field, reflect.New(s.model.ModelType).Elem())
	return value.Equal(unset) || s.DefaultValueInterface != nil &&
		value.Equal(change.ValueOf(ctx, s.Field, s.DefaultValueInterface))
}

// comesFromRelation reports whether GORM has put the value in the update's map,
// as it does with the key of each belongs-to relation that the model has loaded.
func (s stamping) comesFromRelation(stamp *stamp, value change.Value) bool {
	if _, isMap := s.DB.Statement.Dest.(map[string]any); !isMap || !stamp.actor {
		return false
	}
	return slices.ContainsFunc(s.Table.Schema.Relationships.BelongsTo, func(relation *schema.Relationship) bool {
		holding, referred := meta.ForeignKey(relation)
		i := slices.Index(holding, stamp.Field)
		return i >= 0 && slices.ContainsFunc(s.Asked.Structs(), func(row reflect.Value) bool {
			loaded := change.Structs(relation.FieldSchema, relation.Field.ReflectValueOf(s.ctx(), row))
			return len(loaded) == 1 && !value.IsZero() &&
				change.FieldValue(s.ctx(), referred[i], loaded[0]).Equal(value)
		})
	})
}
