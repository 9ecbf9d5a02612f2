// Package together has only tests. They use all five behaviors on one model,
// and show that the guarantees hold when statements fail, with many processes,
// at size, and with any key, name, column type, driver or tool.
//
// It is a module of its own, so that users inherit none of those tools. It
// requires the newest GORM and drivers, and the library itself the oldest.
package together
