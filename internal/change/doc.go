// Package change is the one view of any write: which rows it reaches, their
// stored values and their new values.
//
// Decode turns a GORM statement, in whichever form it was written, into a
// Write. Behaviors name the columns that they need, Load reads those, and the
// behaviors then adjust each Row. Execute runs the write as adjusted, and
// Publish hands the outcome to the caller's structs.
package change
