package softdelete

import (
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

// write is the behavior's part in one write.
type write struct {
	*pipeline.Write
	r *rules
}

type planner func(write) (*pipeline.Step, error)

// ownPlan is the plan of a write that this package has set off itself.
const ownPlan switches.Note[planner] = "softdelete:plan"

func (r *rules) Plan(pw *pipeline.Write) (*pipeline.Step, error) {
	w := write{pw, r}
	step, err := w.plan()
	return w.withParentsFirst(step), err
}

func (w write) plan() (*pipeline.Step, error) {
	if plan, own := ownPlan.Get(w.DB); own {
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
	w.dropCarried()
	switch {
	case !w.Asked.Alters():
	case w.appendsLinks():
		w.Plan.Need()
		return w.planByHand(w.reviveLinks)
	case w.Asked.IsSave() && w.savedWith() == nil && len(w.Table.Key()) > 0:
		w.Plan.Need()
		return w.planByHand(w.refuseDeleted)
	}
	return w.planByHand()
}

func (w write) planUpdate() (*pipeline.Step, error) {
	w.hideUnseen()
	w.dropCarried()
	if w.Asked.IsSave() {
		w.planSave()
		return w.planByHand(w.refuseDeleted)
	}
	return w.planByHand()
}

// only narrows the write. Its index is for the caller's conditions to choose.
func (w write) only(condition clause.Expression) {
	if w.isUntagged() {
		w.Plan.FilterLikeGORM(condition)
	} else {
		w.Plan.FilterUnindexed(condition)
	}
}

// isUntagged reports whether the model has a gorm.DeletedAt and no tag. Such a
// write keeps GORM's own SQL, where that is right.
func (w write) isUntagged() bool { return w.r.untagged && len(w.Table.Rules) == 1 }

func (w write) hideUnseen() {
	if condition := w.r.visible(w.DB); condition != nil {
		w.only(condition)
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
func (r *rules) setMarks(db *gorm.DB, plan planner) *gorm.DB {
	return db.Clauses(r.placeholder(), ownPlan.Is(plan)).Updates(map[string]any{})
}
