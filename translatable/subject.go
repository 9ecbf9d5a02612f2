package translatable

import (
	"context"
	"fmt"
	"reflect"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// subject is the row that Set, SetAll, Remove, All or Reload was called on.
type subject struct {
	*rules
	pipeline.Row
	call pipeline.Call
	ctx  context.Context
}

func subjectOf(db *gorm.DB, row any) (subject, error) {
	call, err := pipeline.For(db, behaviorName)
	if err != nil {
		return subject{}, err
	}
	target, err := call.RowOf(row)
	if err != nil {
		return subject{}, err
	}
	r, err := rulesOf(target.Table)
	return subject{r, target, call, call.DB.Statement.Context}, err
}

func rulesOf(table registry.Table) (*rules, error) {
	r := registry.RulesOf[*rules](table)
	if r == nil {
		return nil, fmt.Errorf(`translatable: %s has no translated field (tag one with translatable:"true"): %w`, table.Schema.Name, ErrNotTranslatable)
	}
	return r, nil
}

func (s subject) byKey() clause.Expression { return s.Table.In(s.Table.Key(), s.Key) }

// blank returns a pointer to a new struct of the model.
func (s subject) blank() reflect.Value { return reflect.New(s.model.ModelType) }
