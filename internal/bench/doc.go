// Package bench measures what the plugins cost. Each benchmark runs an operation
// and its baseline in turn, on tables of the same layout, and reports their ratio.
package bench
