// Package softdelete makes Delete hide a row instead of removing it, and keeps
// the row hidden until it is restored or purged.
//
//	type Post struct {
//		ID       uint
//		Code     string    `softdelete:"unique"`
//		Comments []Comment `softdelete:"cascade"`
//		softdelete.Deletable
//	}
//
//	db.Use(softdelete.New())
//
//	db.Delete(&post)                        // hides the post and its comments
//	softdelete.Restore(db, &post)           // brings back what that delete took
//	softdelete.Purge(db, &Post{}, lastYear) // removes old deletions for good
//
// The tags are:
//
//	at                when the row was deleted: *time.Time, sql.NullTime, gorm.DeletedAt or an integer
//	at;unit:milli     what an integer counts, if not seconds; also unit:nano
//	at;timeaware      a time in the future leaves the row live until then
//	at;hard:second    Delete of a loaded row that is already deleted removes it
//	at;hard:never     nothing removes a row
//	flag              a bool that is true when deleted, alone or beside at
//	by                gets the context's actor
//	cascade           delete, restore and purge follow this relation
//	unique, unique:k  unique among live rows, once Migrate has run
//
// An untagged gorm.DeletedAt, and so gorm.Model, counts as at. The clock is the
// gorm.DB's NowFunc.
package softdelete
