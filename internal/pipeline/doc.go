// Package pipeline connects the behaviors to GORM's callbacks, and runs the
// steps of a write. Start with run, in write.go.
//
// behavior.go is all that a behavior sees of a write, and call.go is where a
// public helper starts.
package pipeline
