// Package sortable keeps rows in lists whose positions have no gap and no
// duplicate, under any write and with many writers.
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
package sortable
