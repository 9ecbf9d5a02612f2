// Package pipeline connects the behaviors to GORM's callbacks. It gives them a
// fixed order, one transaction, locks and one read of the stored rows, and it
// is the only place where they meet.
//
// A Behavior describes each model once, as Rules. For each write, the Rules
// return a Step, and the pipeline runs the parts of all Steps together.
package pipeline
