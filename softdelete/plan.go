package softdelete

import (
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// write is the behavior's part in one write.
type write struct {
	*pipeline.Write
	r *rules
}

type planner func(write) (*pipeline.Step, error)

func (r *rules) Plan(w *pipeline.Write) (*pipeline.Step, error) { return r.planWith(write.plan, w) }

func (r *rules) planWith(plan planner, pw *pipeline.Write) (*pipeline.Step, error) {
	w := write{pw, r}
	step, err := plan(w)
	// Where no other row follows this one, it is for the database to delete it along with another write.
	if w.Kind != change.Delete && !w.Asked.Assigns(r.Markers()...) && len(r.cascades) == 0 &&
		registry.RulesOf[registry.Lister](w.Table) == nil {
		w.Plan.Trust(r.Markers()...)
	}
	return w.withParentsFirst(step), err
}

// command is a write of the package's own. As an update it sets the marks, as plan says.
func (r *rules) command(plan planner) pipeline.Command {
	return pipeline.Command{
		Of: r, Plan: func(w *pipeline.Write) (*pipeline.Step, error) { return r.planWith(plan, w) },
		KeepsUpdatedAt: true, Sets: r.Markers(),
	}
}

func (w write) plan() (*pipeline.Step, error) {
	switch {
	case w.Kind == change.Create:
		return w.planCreate()
	case w.Kind == change.Update:
		return w.planUpdate()
	case w.DB.Statement.Unscoped:
		w.hideUnseen()
		return w.planRemoval(asked, nil)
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
