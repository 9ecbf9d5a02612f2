package sortable

import "fmt"

// proveEnds is for a transaction that may not see what others have committed,
// on a table that was never migrated.
// Stepping each list's last row forward and back fails if that row has changed
// since, or if the unique index has a later one. The database checks the rows
// that the write itself touches.
func (s *positions) proveEnds(lists []*list) error {
	guarded, err := s.isGuarded()
	if err != nil {
		return err
	}
	var forward, back []shift
	for _, l := range lists {
		// A unique index does not compare rows whose group has a NULL.
		if !guarded || !l.group.Complete() {
			return s.errUncheckedSnapshot()
		}
		if l.end > s.base {
			forward = append(forward, shift{l, span{l.end - 1, l.end - 1}, 1})
			back = append(back, shift{l, span{l.end, l.end}, -1})
		}
	}
	return s.runAll(forward, back)
}

func (s *positions) errUncheckedSnapshot() error {
	return fmt.Errorf("sortable: %s.%s: at REPEATABLE READ or SERIALIZABLE a transaction cannot see other writers' new rows (call sortable.Migrate first): %w",
		s.table.Schema.Name, s.field.Name, ErrUnsupported)
}
