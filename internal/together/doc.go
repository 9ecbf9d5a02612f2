// Package together has only tests. They use all five behaviors on one model,
// and show that the guarantees hold when statements fail, with many processes,
// at size, and with any key, name or driver.
package together
