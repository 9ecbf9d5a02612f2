package dbtest

import (
	"time"

	"gorm.io/driver/sqlite"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"
)

// Example returns an empty in-memory SQLite database with the plugins, for a
// runnable example. Its clock stands at T1.
func Example(plugins ...gorm.Plugin) *gorm.DB {
	db, err := gorm.Open(sqlite.Open(":memory:"), &gorm.Config{Logger: logger.Discard, NowFunc: func() time.Time { return T1 }})
	Must(err)
	pool, err := db.DB()
	Must(err)
	pool.SetMaxOpenConns(1) // Each connection would have a database of its own.
	for _, plugin := range plugins {
		Must(db.Use(plugin))
	}
	return db
}

// Must panics on an error. It is for examples, which have no test to fail.
func Must(err error) {
	if err != nil {
		panic(err)
	}
}
