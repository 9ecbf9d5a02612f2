// Package checked holds the tests of one guarantee: where the database does something
// else than a statement says, the write is still right, or fails with nothing changed.
// It has no code of its own.
//
// These tests name their causes: triggers, policies, defaults, indexes and settings that
// a model does not show. Package reference draws such causes at random.
package checked
