// Package tenants tests the library within an application's transactions: that
// those which share nothing neither wait nor fail, and that those which do share
// keep every rule. It has no code of its own.
//
// The random transactions have a fixed seed. SOAK asks each writer for that many,
// from a fresh seed, and SEED repeats a run:
//
//	make soak SOAK=1000
package tenants
