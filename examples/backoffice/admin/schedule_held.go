package admin

import (
	"fmt"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

// heldSchedule is the schedule of a row that went to the trash before its time. The
// row has one column for both times, so a restore alone would call the deletion off.
type heldSchedule struct {
	Model       string `gorm:"primaryKey;size:40"`
	RowID       uint   `gorm:"primaryKey;autoIncrement:false"`
	DueAt       time.Time
	ScheduledBy string `gorm:"size:40"`
}

// subtree is the live rows of one model that a delete reaches.
type subtree struct {
	*model
	rows *gorm.DB
}

// schedulable returns those of the model's rows, and of their descendants, that can have a schedule.
func (m *model) schedulable(tx *gorm.DB, where clause.Expression) (all []subtree) {
	rows := tx.Model(m.blank()).Where(where).Session(&gorm.Session{})
	if m.rights["schedule"] != 0 {
		all = append(all, subtree{m, rows})
	}
	for _, child := range m.children {
		all = append(all, child.schedulable(tx, among(child.parentKey(), rows.Select(m.key().DBName)))...)
	}
	return all
}

func (m *model) withKeys(ids []uint) clause.Expression { return gorm.Expr("? IN ?", own(m.key()), ids) }

// holdSchedules comes before a delete.
func (m *model) holdSchedules(tx *gorm.DB, ids []uint) error {
	for _, each := range m.schedulable(tx, m.withKeys(ids)) {
		rows, err := findRecords(each.rows.Where("deleted_at IS NOT NULL"), each.schema)
		if err != nil {
			return err
		}
		for _, row := range rows {
			if err := tx.Save(&heldSchedule{each.name, row.id(), *row.deletedAt(), row.field("DeletedBy").String()}).Error; err != nil {
				return err
			}
		}
	}
	return nil
}

// resumeSchedules comes after a restore, and returns a note of what it did. A row whose time
// has come meanwhile goes back to the trash, unless it is one that the user asked for.
func (m *model) resumeSchedules(tx *gorm.DB, ids []uint) (note string, err error) {
	for _, each := range m.schedulable(tx, m.withKeys(ids)) {
		var held []heldSchedule
		if err := tx.Find(&held, "model = ? AND row_id IN (?)", each.name, each.rows.Select(each.key().DBName)).Error; err != nil {
			return "", err
		}
		var waiting, due int
		for _, schedule := range held {
			if err := tx.Delete(&schedule).Error; err != nil {
				return "", err
			}
			switch {
			case schedule.DueAt.After(tx.NowFunc()):
				waiting++
			case each.model == m:
				continue
			default:
				due++
			}
			if err := schedule.resume(tx, each.model); err != nil {
				return "", err
			}
		}
		if waiting > 0 {
			note += fmt.Sprintf(" The deletion of %s is still scheduled.", each.count(waiting))
		}
		if due > 0 {
			note += fmt.Sprintf(" The scheduled deletion of %s came due meanwhile, and stands.", each.count(due))
		}
	}
	return note, nil
}

func (h heldSchedule) resume(tx *gorm.DB, m *model) error {
	row := newRecord(m.schema)
	row.field("ID").SetUint(uint64(h.RowID))
	asScheduler := tx.WithContext(softdelete.WithActor(tx.Statement.Context, h.ScheduledBy))
	return softdelete.Schedule(asScheduler.Clauses(timestampable.Skip()), row.pointer(), h.DueAt)
}
