package reference_test

import "fmt"

// String shows an edit in the log of a failing sequence.
func (e edit) String() string {
	s := "{in " + e.locale
	if e.row != nil && e.row.id != 0 {
		s += fmt.Sprintf(", id %d", e.row.id)
	}
	if len(e.named) > 0 {
		s += fmt.Sprintf(", named %q", e.named)
	}
	if len(e.carried) > 0 {
		s += fmt.Sprintf(", carried %q", e.carried)
	}
	if len(e.cleared) > 0 {
		s += fmt.Sprintf(", cleared %v", e.cleared)
	}
	if e.status != nil {
		s += ", status " + *e.status
	}
	if e.group != nil {
		s += fmt.Sprintf(", group %d", *e.group)
	}
	if e.position != nil {
		s += fmt.Sprintf(", position %d", *e.position)
	}
	return s + "}"
}
