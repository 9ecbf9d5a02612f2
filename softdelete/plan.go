package softdelete

import (
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// write is the behavior's part in one write.
type write struct {
	*pipeline.Write
	r *rules
}

// ownPlan is the plan of a write that this package has set off itself.
const ownPlan note[func(write) (*pipeline.Step, error)] = "softdelete:plan"

func (r *rules) Plan(pw *pipeline.Write) (*pipeline.Step, error) {
	w := write{pw, r}
	if plan, own := ownPlan.get(w.DB); own {
		return plan(w)
	}
	switch {
	case w.Kind == change.Create:
		return w.planCreate()
	case w.Kind == change.Update:
		return w.planUpdate()
	case w.DB.Statement.Unscoped:
		w.hideUnseen()
		return w.planRemoval(asked)
	}
	return w.planDelete()
}

func (w write) planCreate() (*pipeline.Step, error) {
	if !w.Alters() {
		return w.planByHand()
	}
	w.dropCarried()
	switch {
	case w.appendsLinks():
		w.Need()
		return &pipeline.Step{Apply: w.reviveLinks}, nil
	case w.Save && w.savedWith() == nil:
		return w.planSaveUpsert()
	}
	return w.planByHand()
}

func (w write) planUpdate() (*pipeline.Step, error) {
	w.hideUnseen()
	w.dropCarried()
	if w.Save {
		w.planSave()
	}
	return w.planByHand()
}

func (w write) hideUnseen() {
	for _, condition := range w.r.visible(w.DB) {
		w.Filter(condition)
	}
}

// steps runs the parts in order until one fails.
func steps(parts ...func() error) func() error {
	return func() error {
		for _, part := range parts {
			if err := part(); err != nil {
				return err
			}
		}
		return nil
	}
}

// setMarks runs the update that plan fills in, on db's model.
func (r *rules) setMarks(db *gorm.DB, plan func(write) (*pipeline.Step, error)) *gorm.DB {
	return db.Clauses(r.placeholder(), ownPlan.is(plan)).Updates(map[string]any{})
}
