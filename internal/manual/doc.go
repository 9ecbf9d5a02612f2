// Package manual has only tests, which keep the README and the pages under docs true.
package manual
