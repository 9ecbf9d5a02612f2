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
//
// # Deletes
//
// A row that is deleted already keeps its time, and is not counted. Foreign keys,
// links, translations and slug history stay. A deleted row that is left-joined leaves
// a nil relation. With at and flag, either hides the row. With no actor, by is left
// alone. Delete and restore move timestampable's update stamps, but no untagged
// UpdatedAt. unique:a,b puts a field in two keys.
//
// Append saves all of the relation that the struct holds, so it also restores the
// links of stale entries, at the end of a sorted list. Under FullSaveAssociations so
// does Updates of the owner. Save of the owner restores no link. For a relation without
// cascade, Select(clause.Associations).Delete keeps its GORM meaning, and Restore does
// not undo it.
//
// # Cascades
//
// A cascade goes through polymorphic and self relations and through cycles, with one
// read for each relation and level and one write for each table. The other behaviors see
// its rows. All rows of one delete get one time, at the coarsest precision among their
// tables, and a restore brings back the rows below that have it. If an earlier deleted row
// has that time, the delete moves on by one tick, or back under timeaware. So:
//
//   - A row with two parents goes with the first that is deleted, and returns with that one.
//   - Through belongs-to, the parent goes with the first child that is deleted.
//   - A child can be restored while its parent is deleted.
//   - A row that is deleted after its parent, within the same tick, returns with it.
//   - The at columns must be all with a time zone or all without, or the clock in UTC.
//   - Where relations cascade both ways, deletes from opposite ends can deadlock.
//
// A removal takes cascaded rows along, in the order of their foreign keys. Keys that form
// a cycle are first set to NULL. Purge and hard:second remove no live row. They pass over
// a row that has a live one below it, at any depth, and spare a belongs-to parent that is
// live or has such a row. They remove the links of the relations that the model declares.
// Unscoped().Delete takes live rows too, and removes the named rows' own links only where
// Select names them.
//
// # Schedules
//
// A row is live until db.NowFunc reaches its time, and flag stays false even then.
// Cascaded timeaware children are scheduled too, unless they go sooner. Other children
// stay live, and Purge passes over the parent until they are deleted. A scheduled child goes
// with a parent that is deleted, and returns without its schedule. A scheduled row keeps its
// unique values. An index cannot know the time, so the plugin checks those, and raw SQL is not checked.
// On SQLite the comparison of times uses no index.
//
// # Unique keys
//
// On MySQL the index ends in behavior_live, an invisible generated column that is NULL on
// deleted rows. If the key starts with a foreign key, a delete there first locks the
// parent. An upsert on the key meets only the live row. Migrate gives ErrConflict where
// live rows share a value.
//
// # Hooks
//
// The receiver is the struct that was passed or, for a write by condition, the row as
// stored. GORM's BeforeDelete and AfterDelete run around them, and no update hook runs.
// SkipHooks and DryRun skip them. Outside a caller's transaction Restore starts again
// after a deadlock, and BeforeRestore then runs again.
//
// # Unsupported forms
//
// These give ErrUnsupported: the package's switches and functions on a model that cannot
// be soft-deleted; Schedule and Unschedule without timeaware; Purge with Limit or Offset,
// or of a model with a flag alone; and without a primary key Purge, the hooks, or naming
// a marker beside other tagged fields. A dry run shows only the named rows' statement.
package softdelete
