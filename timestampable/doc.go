// Package timestampable stamps rows when they are created, when they really
// change, and when chosen fields change.
//
//	type Article struct {
//		ID          uint
//		Status      string
//		PublishedAt *time.Time `timestampable:"on:change;field:Status;value:published"`
//		timestampable.Timestamps
//	}
//
//	db.Use(timestampable.New())
//
// The tag goes on a time.Time, *time.Time, sql.NullTime or integer:
//
//	on:create                       when the row is inserted
//	on:update                       then, and whenever a stored value really changes
//	on:change;field:Title,Body      when an update really changes one of the fields
//	on:change;field:Status;value:a  when the field becomes one of the values, on insert too
//	on:change;field:Type.Title;value:a  when the relation is pointed at a row with the value
//	once                            only while the stamp is empty
//	unit:milli, unit:nano           what an integer counts, if not seconds
//
// With the key actor the tag goes on any column, which then gets the actor of
// WithActor in place of the time: on:create;actor is "created by".
//
// The tag touch, on a belongs-to relation, moves the parent's update stamps
// whenever the row is created, changed, deleted or restored.
//
// A value given by hand wins. The clock is the gorm.DB's NowFunc.
package timestampable
