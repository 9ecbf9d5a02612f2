// Backoffice is a small admin site, with a public side, on the five behaviors.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/signal"
	"syscall"
	"time"

	"golang.org/x/crypto/bcrypt"
	"gorm.io/driver/postgres"
	"gorm.io/gorm"
)

func main() {
	addr := flag.String("addr", "127.0.0.1:8080", "the address to listen on")
	file := flag.String("sqlite", "backoffice.db", "the SQLite file")
	dsn := flag.String("dsn", "", "a PostgreSQL DSN, to use in place of SQLite")
	flag.Parse()

	dialector := openSQLite(*file)
	if *dsn != "" {
		dialector = postgres.Open(*dsn)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, *addr, dialector, os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "backoffice:", err)
		os.Exit(1)
	}
}

// run serves until ctx ends.
func run(ctx context.Context, addr string, dialector gorm.Dialector, out io.Writer) error {
	listener, err := net.Listen("tcp", addr)
	if err != nil {
		return err
	}
	defer listener.Close()
	db, err := openDatabase(dialector, time.Now)
	if err != nil {
		return err
	}
	pool, err := db.DB()
	if err != nil {
		return err
	}
	defer pool.Close()
	site, err := newSite(db, bcrypt.DefaultCost)
	if err != nil {
		return err
	}
	passwords, err := addSampleContent(site)
	if err != nil {
		return err
	}
	if passwords != nil {
		fmt.Fprintln(out, "The sample accounts and their passwords, which are shown only this once:")
		for _, role := range roles {
			fmt.Fprintf(out, "  %-7s %s\n", role.Name, passwords[role.Name])
		}
	}
	fmt.Fprintf(out, "Site:  http://%[1]s/\nAdmin: http://%[1]s/admin/\n", listener.Addr())
	return serve(ctx, listener, site.Router)
}

func serve(ctx context.Context, listener net.Listener, handler http.Handler) error {
	server := &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       30 * time.Second,
		WriteTimeout:      time.Minute,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    64 << 10,
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
	defer cancel()
	return server.Shutdown(grace)
}
