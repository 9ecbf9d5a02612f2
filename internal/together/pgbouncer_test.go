package together_test

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/stretchr/testify/require"
)

// The server connections are fewer than the writers, so each is shared.
const bouncerConfig = `[databases]
bounced = host=%s port=%d dbname=%s user=%s %s connect_query='SET search_path = %s; SET synchronous_commit = off'
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %d
unix_socket_dir =
auth_type = any
pool_mode = transaction
default_pool_size = 3
server_round_robin = 1
`

// startPgBouncer puts PgBouncer, in transaction mode, before the schema of a
// DSN until the test ends. It returns the DSN that leads through it.
func startPgBouncer(t *testing.T, dsn string) string {
	t.Helper()
	program, err := exec.LookPath("pgbouncer")
	if err != nil {
		program, err = exec.LookPath("/usr/sbin/pgbouncer")
	}
	if err != nil && os.Getenv("REQUIRE_PROGRAMS") == "" {
		t.Skip("pgbouncer is not installed")
	}
	require.NoError(t, err, "REQUIRE_PROGRAMS is set")

	server, err := pgconn.ParseConfig(dsn)
	require.NoError(t, err)
	password := ""
	if server.Password != "" {
		password = "password='" + server.Password + "'"
	}
	port, dir := freePort(t), t.TempDir()
	config := filepath.Join(dir, "pgbouncer.ini")
	require.NoError(t, os.WriteFile(config, fmt.Appendf(nil, bouncerConfig,
		server.Host, server.Port, server.Database, server.User, password, server.RuntimeParams["search_path"], port), 0o600))
	log, err := os.Create(filepath.Join(dir, "pgbouncer.log"))
	require.NoError(t, err)
	defer log.Close()

	args := []string{config}
	if os.Geteuid() == 0 {
		args = []string{"-u", "nobody", config} // It refuses to run as root.
	}
	bouncer := exec.CommandContext(t.Context(), program, args...)
	bouncer.Stderr = log
	require.NoError(t, bouncer.Start())
	t.Cleanup(func() {
		_ = bouncer.Wait() // The test's context has killed it.
		if text, err := os.ReadFile(log.Name()); err == nil && t.Failed() {
			t.Logf("pgbouncer:\n%s", text)
		}
	})
	require.Eventually(t, func() bool {
		conn, err := net.Dial("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
		return err == nil && conn.Close() == nil
	}, patience, 20*time.Millisecond, "pgbouncer does not listen")
	// Before 1.21, PgBouncer cannot follow prepared statements.
	return fmt.Sprintf("host=127.0.0.1 port=%d dbname=bounced user=%s sslmode=disable default_query_exec_mode=simple_protocol", port, server.User)
}

func freePort(t *testing.T) int {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}
