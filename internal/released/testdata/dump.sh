#!/usr/bin/env bash
# Has a released commit write the dumps of its format: dump.sh 670418d format2
# It needs POSTGRES_DSN, MYSQL_DSN, sqlite3, pg_dump and mariadb-dump.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
checkout=$(mktemp -d)
trap 'rm -rf "$checkout"' EXIT

git -C "$here/../../.." archive "$1" | tar -x -C "$checkout"
mkdir "$checkout/internal/dump"
cp "$here/../models_test.go" "$here/dump_test.go" "$here/$2/write_test.go" "$checkout/internal/dump"
[ ! -f "$here/../$2_models_test.go" ] || cp "$here/../$2_models_test.go" "$checkout/internal/dump"
DUMPS="$here/$2" go -C "$checkout" test ./internal/dump
