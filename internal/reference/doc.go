// Package reference holds the tests of all five behaviors at once. It has no
// code of its own.
//
// One test runs random sequences of writes on each database, and after every
// step compares the database with a model in memory. That model is in the
// model_*_test.go files. It follows the documented rules, and shares no code
// with the library. The other test registers the plugins in every order.
//
// The sequences have a fixed seed. SOAK asks for that many from a fresh one:
//
//	make soak SOAK=1000
//
// A failure prints the shortest sequence that was found, and the -rapid.seed
// that repeats it.
package reference
