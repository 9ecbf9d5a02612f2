// Package reference holds the tests of all five behaviors at once. It has no
// code of its own.
//
// Two tests run random sequences of writes on each database, and after every
// step compare the database with a model in memory: one through every form of
// write, and one on paths, scopes, schedules and an ordered many-to-many. The
// models are in the model_*_test.go files. They follow the documented rules, and
// share no code with the library. A third test registers the plugins in every order.
//
// The same sequences also run on tables with triggers, policies and defaults that
// the structs do not show. There a write ends as the model says, or is refused with
// nothing changed. obstacle_test.go draws the obstacles, and judge_test.go checks refusals.
//
// The sequences have a fixed seed. SOAK asks for that many from a fresh one:
//
//	make soak SOAK=1000
//
// A failure prints the shortest sequence that was found, and the -rapid.seed
// that repeats it.
package reference
