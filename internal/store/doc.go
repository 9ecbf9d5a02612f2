// Package store is the one way to the database. Every statement of the library's runs
// here, and only this package splits a statement by size, adds an index hint, knows
// what a snapshot shows, compares results, and starts a write again.
//
// A Unit makes a write and all that it sets off all or nothing. Behaviors get it as
// a Tx, whose operations are named for their result:
//
//   - query.go reads rows, and Lists, Side and FindHolders work on positions, side tables and slugs.
//   - A Reader reads and holds the rows of the caller's write, and Write runs that write.
//   - check.go, interference.go and compare.go compare what is stored with what a statement was to do.
//   - parts.go splits a statement by placeholders and by bytes.
//   - locks.go takes locks in the order that package lock gives them.
//   - restart.go has the one loop that starts again.
package store
