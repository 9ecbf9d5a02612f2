package store

// Finish notes that the Tx has done a piece of work. The note lasts as long as
// the Tx's locks: a rollback drops it, and an internal write leaves it to its outer one.
func (tx *Tx) Finish(work string) {
	if tx.locks.finished == nil {
		tx.locks.finished = map[string]bool{}
	}
	tx.locks.finished[work] = true
}

// FinishedEarlier reports whether this is an internal write, and its outer write or an
// earlier internal one has done the work. So the levels of a cascade do not repeat it.
func (tx *Tx) FinishedEarlier(work string) bool {
	for u := tx.unit; u != nil && u.internal; u = u.outer {
		if u.outer.locks.finished[work] {
			return true
		}
	}
	return false
}
