// Package released keeps the promises to users of a released version. It has no
// code of its own.
//
// testdata/format1 has a dump of each database as commit 453fe27 wrote it, which
// the tests open, write to and migrate. testdata/dump.sh makes such dumps.
// testdata/api has that commit's exported API, which make api compares with today's.
package released
