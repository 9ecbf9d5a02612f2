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
//
// # What counts as a change
//
// NULL differs from "", case matters, and times are compared as instants. What the column
// would round away is no change. A belongs-to relation in field stands for its foreign key.
// An expression such as random() is judged by the result that is stored. A type that gives only
// SQL counts as changed unless it is deeply equal to what is scanned back. An update under
// SkipHooks is like UpdateColumn.
//
// # Values given by hand
//
// Updates of a struct with a key is like Save, and of one without like a map. An update stamp in
// a Save never wins, also where Save inserts, unless it is of one struct without a key. In an
// upsert, a value that DoUpdates names wins if it is not zero, and under UpdateAll only that of
// a change stamp.
//
// # Actors
//
// A create with no actor leaves the field alone. An actor that the field cannot hold gives
// gorm.ErrInvalidValue. To record a user's row, tag the relation's foreign key, make it nullable
// and pass the user's key. A relation that the struct has loaded is not updated, and Save takes
// its key for a value given by hand, except under on:update.
//
// # Touches
//
// Moving a child stamps both parents. GORM's own UpdatedAt counts as an update stamp there.
// Deleted parents are left alone, as is the parent of a deleted row that is removed for good.
// No hooks run. Touch of a model with no stamp to move gives ErrUnsupported.
package timestampable
