// Package change is the one view of any write: which rows it reaches, their
// stored values and their new values. It runs no statement.
//
// Each step of a write has a type, which the step before it makes. Decode turns a
// GORM statement, in whichever form it was written, into a Request. The behaviors
// make a Plan of that, and the store runs the plan's Search, which gives Rows. The
// behaviors adjust each Row, the store writes them, and Publish hands the outcome
// to the caller's structs.
package change
