// Service is a JSON API for the articles of many tenants, with all five behaviors,
// versioned migrations and a check of the schema at start-up.
//
//	service [-dsn DSN] migrate          apply the migrations, as a role that may change the schema
//	service [-dsn DSN] next-migration   print a migration with what the behaviors lack
//	service [-dsn DSN] [-addr ADDR]     serve, as a role that may only read and write rows
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"net/http"
	"os"
	"os/signal"
	"syscall"
	"time"

	"gorm.io/gorm"
)

func main() {
	dsn := flag.String("dsn", "service.db", "PostgreSQL's DSN, or a SQLite file whose name ends in .db")
	addr := flag.String("addr", "127.0.0.1:8080", "the address to listen on")
	flag.Parse()
	if err := run(flag.Arg(0), *dsn, *addr); err != nil {
		log.Fatal(err)
	}
}

func run(command, dsn, addr string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	db, err := open(dsn)
	if err != nil {
		return err
	}
	switch command {
	case "":
		return serve(ctx, db, addr)
	case "migrate":
		provider, err := migrations(db)
		if err == nil {
			_, err = provider.Up(ctx)
		}
		return err
	case "next-migration":
		file, err := nextMigration(db)
		fmt.Print(file)
		return err
	}
	return fmt.Errorf("unknown command %q (use migrate, next-migration, or none to serve)", command)
}

func serve(ctx context.Context, db *gorm.DB, addr string) error {
	if err := check(db.WithContext(ctx)); err != nil {
		return err
	}
	server := &http.Server{Addr: addr, Handler: routes(db), ReadTimeout: 10 * time.Second}
	stopped := make(chan error, 1)
	context.AfterFunc(ctx, func() { stopped <- server.Shutdown(context.WithoutCancel(ctx)) })
	log.Printf("try http://%s/tenants/1/articles", addr)
	if err := server.ListenAndServe(); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return <-stopped
}
