// Package released keeps the promises to users of a released version. It has no
// code of its own.
//
// testdata/format1 has a dump of each database as commit 453fe27 wrote it, and
// testdata/format2 as commit 670418d did. The tests open them, write to them and
// migrate them. testdata/dump.sh makes such dumps.
//
// testdata/api has the exported API of the later commit, which make api compares with today's.
package released
