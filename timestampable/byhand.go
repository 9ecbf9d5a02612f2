package timestampable

import "github.com/gorm-behaviors/behaviors/internal/change"

type rowStamp struct {
	row   *change.Row
	stamp *stamp
}

// takeValuesGivenByHand keeps the stamps that the caller means, and takes those
// that merely came along in a struct out of the write.
func (s stamping) takeValuesGivenByHand() map[rowStamp]bool {
	byHand := map[rowStamp]bool{}
	for _, stamp := range s.stamps {
		for _, row := range s.Rows.InAllLocales() {
			if !s.isGivenByHand(stamp, row) {
				continue
			}
			value := row.New(stamp.Field)
			if t, ok := value.Time(); ok && stamp.Unit == 0 {
				value = s.Tx.Columns.Instant(stamp.TimeField, t)
			}
			row.Set(stamp.Field, value)
			byHand[rowStamp{row, stamp}] = true
		}
		s.Plan.Drop(stamp.Field)
	}
	return byHand
}

func (s stamping) isGivenByHand(stamp *stamp, row *change.Row) bool {
	given, origin := row.Given(stamp.Field)
	isSet := !stamp.isEmpty(s.ctx(), given)
	switch {
	case !row.Exists():
		// Save inserts a struct whose row is gone, with the stamp that it was loaded with.
		return isSet && (stamp.on != onUpdate || !s.Asked.IsSave())
	case stamp.on == onCreate && s.Asked.UpdatesAll() && !s.Asked.IsSave():
		return false
	case origin == change.Named:
		// An upsert names its columns for all rows, set or not.
		return (s.Kind != change.Create || isSet) && !s.comesFromRelation(stamp, given)
	}
	return stamp.on != onUpdate && isSet && row.Changed(stamp.Field)
}
