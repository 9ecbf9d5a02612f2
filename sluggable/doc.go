// Package sluggable gives rows a readable, unique name for URLs, built from
// their other fields.
//
//	type Article struct {
//		ID    uint
//		Title string
//		Slug  string `gorm:"size:120;uniqueIndex" sluggable:"from:Title;history"`
//	}
//
//	db.Use(sluggable.New())
//	db.AutoMigrate(&Article{})
//	sluggable.Migrate(db, &Article{})
//
//	db.Create(&Article{Title: "Größe & Maß"}) // grosse-and-mass
//	db.Create(&Article{Title: "Größe & Maß"}) // grosse-and-mass-1
//
// The tag goes on a string or *string:
//
//	from:Title,Code      the sources: text, numbers or times
//	from:Author.Name     a source in a belongs-to relation
//	separator:_          between words and before the counter, if not "-"
//	style:upper          or camel, if not lower
//	prefix:p-  suffix:.html  literal text around the slug
//	layout:2006          the Go layout for times, if not 2006-01-02
//	lang:de              the rules of transliteration
//	unicode              keep the letters of any script
//	updatable:false      a change of source leaves the slug alone
//	keep:manual          it leaves a typed or imported one alone
//	unique:false         no counter
//	scope:TenantID,Kind  unique within these fields
//	parent:Category      the slug is <parent's slug>/<own>
//	reserved:new,edit    count as taken
//	history              old slugs keep leading to their row, by Find
//
// A slug given by hand wins, and an empty one is built again.
//
// # From text to slug
//
// Text is NFC-normalised and transliterated by gosimple/slug, whose package variables
// apply if your program sets them. A letter never splits its word, each Chinese character is
// a word, and a compatibility form such as 𝐇 or ﬁ counts as its plain letters, also under
// unicode. A slugifier of your own gets such forms as they are. Punctuation, _, line ends and invalid UTF-8 part words.
// Nil and the zero time add nothing. An instant is shown in UTC, and a date as stored. Text
// with no words gives the model's name, or NULL in a nullable field. The limit counts
// characters, the counter's too, and is never more than the stored column takes. A source
// that is generated, a default or a stamp completes the slug by a second write. A related
// row is read as stored, deleted or not, so in the default locale.
//
// Past 31 the counter is random, so that no write reads all duplicates. A slug that one row
// gives up is not free for another row of the same write. A reserved word is taken in any
// case, also as the last part of a path and under unique:false. NULL is a scope like any other.
//
// # Given slugs
//
// A slug that is built again keeps its counter if text and parent are the same. The stored
// slug stays if Update, a map or Select names it; in Save it counts as not given. UpdateColumn
// stores an empty one. Under UpdateColumn and Omit a slug still follows its scope and parent.
// An upsert whose conflict target is the slug leaves it as it is.
//
// Save knows two stale slugs for what they are: a path that differs only in its ancestors,
// and a slug from the row's history beside a changed source. To take an old slug back while
// changing a source, name it in a map or Select.
//
// keep:manual judges each locale by itself. A built slug counts as typed once its text has
// changed without it: by UpdateColumn, Exec, a new slugifier or the rename of a related row.
//
// # History
//
// Old slugs of all locales go to a table named like articles_slug_history, with the columns
// id (their order), owner_<name> for each column of the key, field (the slug's column) and
// slug. A row can take its own back. They move with it to another scope or key, and go with
// a hard delete. The table has no foreign key, so the entries of a row that SQL removed stay,
// and lead nowhere unless its key is used again. Of several rows, Find takes the lowest key,
// or the last to have had an old slug.
//
// # Paths
//
// A path starts with the parent's slug field of the same name, or else its first, as the
// locale shows it. A missing parent adds nothing, and a given slug names the own part.
// Descendants, deleted ones too, keep their own part, gain history and are stamped, with no
// hooks. The statements grow with the depth of the tree. Where not one character of the own
// part fits, the write gives gorm.ErrInvalidData. Paths do not learn of Exec, Skip or ON DELETE
// SET NULL: write an empty slug to build one again. Under a db.Table of another name a tree
// stays in that table, and other models' parents and children are those of their own tables.
//
// # Locales
//
// A change of an untranslated source, the scope or the parent reaches all locales that have a
// slug. An empty slug in a locale that has no text of its own falls back again. A slug that is
// not translated is built from the default locale's text. Moving a row to another scope under a
// locale can meet the unique index before its default slug is made to fit, so move it in the
// default locale.
//
// # Unsupported forms
//
// ErrUnsupported: a source, scope or parent key set to DEFAULT; a generated column as scope;
// Backfill without a primary key; and on PostgreSQL above READ COMMITTED, until Migrate has run,
// a slug that no declared unique index covers and the rename of a possible parent.
// ErrInvalidTag: a translated scope or parent key, a slug as source or scope, and two models
// that are each other's parents.
package sluggable
