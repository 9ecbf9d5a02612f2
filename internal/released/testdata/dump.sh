#!/usr/bin/env bash
# Has a released commit write its dumps: dump.sh COMMIT DIRECTORY
# It needs POSTGRES_DSN, MYSQL_DSN, sqlite3, pg_dump and mariadb-dump.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
checkout=$(mktemp -d)
trap 'rm -rf "$checkout"' EXIT

git -C "$here/../../.." archive "$1" | tar -x -C "$checkout"
mkdir -p "$here/$2" "$checkout/internal/dump"
cp "$here/../models_test.go" "$here/write_test.go" "$checkout/internal/dump"
DUMPS="$here/$2" go -C "$checkout" test ./internal/dump
