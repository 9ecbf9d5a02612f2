package dialect

// IsDeadlockVictim reports whether the database ended a transaction to break a
// deadlock, so that it can be run again.
func IsDeadlockVictim(err error) bool {
	return isError(err, "40P01", "Error 1213")
}
