// Countries runs all five behaviors on the country names of Unicode CLDR.
//
// It uses SQLite in memory. Given a PostgreSQL or MySQL DSN, by -dsn or the
// DSN environment variable, it replaces the demo_ tables of that database.
package main

import (
	"flag"
	"fmt"
	"io"
	"os"
)

func main() {
	dsn := flag.String("dsn", os.Getenv("DSN"), "a PostgreSQL or MySQL data source name")
	flag.Parse()
	if err := run(*dsn, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "countries:", err)
		os.Exit(1)
	}
}

func run(dsn string, out io.Writer) error {
	db, err := open(dsn)
	if err != nil {
		return err
	}
	pool, err := db.DB()
	if err != nil {
		return err
	}
	defer pool.Close()

	t := tour{db, out}
	for _, step := range []func() error{t.load, t.slugs, t.germanOrder, t.fallback, t.redirect, t.move, t.deleteAndRestore} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}
