package together_test

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
)

// With these variables set, the test binary is a writer instead.
const (
	writerDSN  = "TOGETHER_WRITER_DSN"
	writerSeed = "TOGETHER_WRITER_SEED"
)

func TestMain(m *testing.M) {
	if os.Getenv(writerDSN) == "" {
		m.Run()
	} else if err := serve(); err != nil {
		fmt.Println(strings.ReplaceAll(err.Error(), "\n", "; "))
		os.Exit(1)
	}
}

// serve obeys one order per line of input, and answers each with the number of
// rows that it has added so far.
func serve() error {
	orders, stalling := bufio.NewScanner(os.Stdin), false
	_, dialector, err := tapped(dbtest.Postgres, os.Getenv(writerDSN), func(_ context.Context, statement string) error {
		if stalling && statement == "COMMIT" {
			fmt.Println(0)
			orders.Scan()
			return errors.New("the writer was not killed")
		}
		return nil
	})
	if err != nil {
		return err
	}
	db, err := gorm.Open(dialector, &gorm.Config{Logger: logger.Discard})
	if err != nil {
		return err
	}
	seed, err := strconv.Atoi(os.Getenv(writerSeed))
	if err := errors.Join(err, register(db)); err != nil {
		return err
	}
	p, a := newMixer(db, posts, seed), newMixer(db, articles, seed)
	for orders.Scan() {
		switch orders.Text() {
		case "mix":
			err = errors.Join(p.round(), a.round())
		case "stall":
			stalling = true
			err = db.Model(&Post{}).Create(map[string]any{"list_id": 1, "title": "Contested", "position": 0, "status": "lost"}).Error
		case "contest":
			err = p.add(db, &Post{ListID: 1, Title: "Contested"})
		}
		if err != nil {
			return err
		}
		fmt.Println(p.added + a.added)
	}
	return orders.Err()
}

// writer is a process that runs serve.
type writer struct {
	*exec.Cmd
	orders  io.WriteCloser
	answers *bufio.Scanner
}

func startWriter(ctx context.Context, t *testing.T, dsn, name string, seed int) writer {
	t.Helper()
	self, err := os.Executable()
	require.NoError(t, err)
	cmd := exec.CommandContext(ctx, self)
	cmd.Env = append(os.Environ(), writerDSN+"="+dsn, writerSeed+"="+strconv.Itoa(seed), "PGAPPNAME="+name)
	cmd.Stderr = os.Stderr
	orders, err := cmd.StdinPipe()
	require.NoError(t, err)
	answers, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // It has ended, or its context kills it.
	return writer{cmd, orders, bufio.NewScanner(answers)}
}

func tell(t *testing.T, order string, writers ...writer) {
	t.Helper()
	for _, w := range writers {
		_, err := fmt.Fprintln(w.orders, order)
		require.NoError(t, err)
	}
}

// await returns the sum of the writers' next answers.
func await(t *testing.T, writers ...writer) (sum int) {
	t.Helper()
	for _, w := range writers {
		require.True(t, w.answers.Scan(), "a writer has ended")
		added, err := strconv.Atoi(w.answers.Text())
		require.NoError(t, err, "a writer has failed")
		sum += added
	}
	return sum
}

func TestProcessesCarryOnWhenOneIsKilledWithItsLocks(t *testing.T) {
	t.Parallel()
	for route, through := range map[string]func(*testing.T, string) string{
		"directly":          func(_ *testing.T, dsn string) string { return dsn },
		"through PgBouncer": startPgBouncer,
	} {
		t.Run(route, func(t *testing.T) {
			t.Parallel()
			db := dbtest.New(t, dbtest.Postgres)
			setupMix(t, db)
			dsn, name := through(t, db.DSN), rand.Text()
			ctx, cancel := context.WithTimeout(t.Context(), 5*patience)
			defer cancel()
			writers := make([]writer, 4)
			for seed := range writers {
				writers[seed] = startWriter(ctx, t, dsn, name, seed)
			}
			victim, others := writers[0], writers[1:]
			tell(t, "mix", writers...)
			added := await(t, victim)
			await(t, others...)

			tell(t, "stall", victim)
			await(t, victim)
			tell(t, "contest", others...)
			require.Eventually(t, func() bool {
				return count(t, db, "pg_stat_activity WHERE application_name = ? AND wait_event_type = 'Lock'", name) >= 2
			}, patience, 20*time.Millisecond, "the others do not wait for the victim's locks")
			require.NoError(t, victim.Process.Kill())
			await(t, others...)
			var slugs []string
			dbtest.OK(t, db.Model(&Post{}).Where("title = 'Contested'").Order("position").Pluck("slug", &slugs))
			require.Equal(t, []string{"contested", "contested-1", "contested-2"}, slugs)
			require.Zero(t, count(t, db, "posts WHERE status = 'lost'"))

			tell(t, "mix", others...)
			requireSound(t, db, added+await(t, others...))
			for _, w := range others {
				require.NoError(t, errors.Join(w.orders.Close(), w.Wait()))
			}
		})
	}
}
