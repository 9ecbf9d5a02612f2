package softdelete

import (
	"context"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// WithActor returns a context whose deletes record the actor, such as a user's
// key or name, in the field tagged by. An actor that the field cannot hold
// fails the delete with gorm.ErrInvalidValue.
//
// It is the same actor as that of timestampable.WithActor.
func WithActor(ctx context.Context, actor any) context.Context {
	return change.WithActor(ctx, actor)
}
