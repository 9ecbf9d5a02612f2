// Package sortable keeps rows in ordered lists, under any write and with many
// writers. Their positions have no duplicate and, unless the list is sparse, no gap.
//
//	type Photo struct {
//		ID        uint
//		GalleryID uint
//		Position  sortable.Position `sortable:"position;group:GalleryID"`
//	}
//
//	db.Use(sortable.New())
//	db.AutoMigrate(&Photo{})
//	sortable.Migrate(db, &Photo{})
//
// The tag goes on a Position, an integer or a pointer to one:
//
//	position              marks the field
//	group:GalleryID,Kind  columns or belongs-to relations; each combination is a list
//	base:1                the first position, if not 0
//	unique                Migrate makes its index unique among live rows
//	moves:explicit        a decoded number in a struct asks for no move
//	sparse                the numbers have gaps, so that a move writes one row
//
// From then on it is plain GORM. A new row is appended, assigning a position
// moves the row, a change of group takes it to the other list, and a delete
// closes the gap. MoveTo and its kin, Reorder and Replace say the same more
// directly, Ordered reads in order, and Repair adopts an existing table.
//
// # Writes of several rows
//
// In a Create or Save of a slice, the rows with a position land on it, ties in slice
// order, and all others keep their relative order. Rows that one Where takes to another
// list keep theirs. Assigning nil moves nothing. The column's collation says which groups
// are equal.
//
// # Deleted rows
//
// A restore of several rows undoes the latest delete first, and so gives the old order. It
// knows the deletes by their times. Rows with one time, or with a flag alone, count as one
// delete and return by number and then by key. Where a cascade has taken rows of the named
// rows' own list, restore one delete at a time for the old order.
//
// Repair renumbers deleted rows too. In a dense list each gets the number that its delete would have
// left it, so the rows return between their old neighbours if all are restored, or the latest first.
// A dense list whose live rows are in place keeps all its numbers.
//
// A row that is scheduled for deletion keeps its place. Once its time has come, a dense
// list shows a gap there until the row is purged or restored, or the list is repaired.
// MoveUp and MoveDown step over it. In a table that Repair has not adopted, gaps and
// duplicates stay, and a row with NULL gets a position only when it is moved. Repair reads
// all keys into memory. GORM's own association Replace removes the links to soft-deleted
// targets, and leaves the survivors in their old order.
//
// # Unique indexes
//
// A unique index on group and position works, whoever made it, if it leaves deleted rows
// out. It is checked row by row, so a shift first parks its rows beyond the list's end, and
// triggers see those numbers. Where a small column has no room there, rows are parked below
// zero, or on an unsigned column shifted in order.
//
// # Sparse lists
//
// The numbers stay within ±2^53, which JavaScript reads exactly. Where a CHECK constraint names
// the column they stay at or above the base, as a dense list's do. Where a gap runs low, the
// smallest sufficient window of neighbours is spaced out, passing over rows that others hold.
// Only if a gap is used up between two such rows does the move wait for them, and it can then
// deadlock. A restore goes by the row's number, so after other moves it may give another order
// than a dense list's.
//
// # Waits
//
// A write of several rows that reads them first also locks their dense lists. A shift also
// waits for the writers of its rows' children, where those touch them or take their path from
// them, and on MySQL for those of any tagged children. With positions in different groups, it
// waits for shifts in the other position's lists. A bulk update that no behavior watches takes
// no list lock, and can deadlock with a shift as two plain bulk updates can.
//
// # Unsupported forms
//
// These also give ErrUnsupported:
//
//   - A group column that only the database can fill.
//   - A list that outgrows its column or Go type. Under a unique index on MySQL, also a write
//     that moves more rows than an unsigned NOT NULL column has spare numbers.
//   - On PostgreSQL above READ COMMITTED, until Migrate has run: Repair, and a change to a list
//     that is sparse, has no unique index, or has a NULL in its group.
//
// MySQL cannot write a list without Migrate. In a dry run the positions in the SQL are
// placeholders, and the functions give gorm.ErrDryRunModeUnsupported.
package sortable
