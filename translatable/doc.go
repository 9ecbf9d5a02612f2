// Package translatable keeps a model's fields in several languages, and lets
// plain GORM queries see the one that the reader wants.
//
//	type Article struct {
//		ID     uint
//		Title  string `gorm:"size:200" translatable:"true"`
//		Locale string `gorm:"-" translatable:"locale"`
//	}
//
//	db.Use(translatable.New("en"))
//	db.AutoMigrate(&Article{})
//	translatable.Migrate(db, &Article{})
//
//	de := db.WithContext(translatable.WithLocale(ctx, "de"))
//	de.Model(&article).Update("title", "Größe")
//	de.Where("title LIKE ?", "Gr%").Order("title").Find(&articles)
//
// The model's own columns hold the default locale, and a table named like
// article_translations holds the others. Under a locale the model's table
// behaves as if its columns held that locale's text. Each field falls back by
// itself: de-AT, then de, then the default.
//
// The tags are:
//
//	true            the column is translated
//	fallback:false  translated, and the zero value where the locale has none
//	indexed         beside either: conditions and order on it use an index
//	all             on a Translations with gorm:"-": the row in all locales
//	locale          on a string with gorm:"-": gets the locale that the struct was read in
//
// Under a locale, a write sends translated fields to the translation and all
// others to the row. Save stores only the fields that differ from what the
// locale shows, so fallback text never becomes a translation.
// Update, a map and Select always store, and NULL clears. A translation alone counts
// in RowsAffected. Conditions, expressions and RETURNING of a write see the locale's text.
// A cascade follows the default locale's foreign keys.
//
// # Locales
//
// A locale has up to 35 characters, and an empty one is the default. A parent that CLDR
// names comes first, as does the script of a language with several: zh-TW, zh-Hant, zh,
// and zh-CN, zh-Hans, zh. In reaches preloads, saved associations and the
// tx of FindInBatches. GORM gives a generic subquery no context, so pass In to gorm.G.
// Under NoFallback, conditions see "", 0 or false for plain Go types, and NULL for all
// others. Translated and Untranslated also narrow updates and deletes.
//
// With a locale field, each struct of a slice keeps its own locale. Under In, only its
// edited fields are stored, and it then holds that locale's text throughout. Update and
// maps take no text from the struct, and use the statement's locale. Create, Scan and Rows
// fill neither that field nor, for WithAll, the all field.
//
// # The all field
//
// A value equal to the stored one counts as not given, so an untouched slug follows its
// title. After the write the field holds what All would return. A read without WithAll
// empties it, and a write that does not store it takes out what it outdates. Select and Omit apply to it.
// A map, Set and a patch of another struct type have it under its Go name, as Translations or
// as maps of that shape. An upsert stores it for an existing row under UpdateAll, or where
// DoUpdates names it. GORM drops it from a struct in Attrs or Assign, so give those a map. A write
// takes 1,000 locales for a row, besides the default. A slug from a generated source is
// completed locale by locale.
//
// # Which reads use indexes
//
// Without indexed, Migrate indexes the translations of slugs and of columns whose gorm tag has
// an index. Equality then uses both tables' indexes: by a struct, a map (lists of up to 1,000
// too), clause.Eq, clause.IN or exactly "title = ?", and not beside an Or or on a joined model.
// A large Offset also joins the rows that it skips, so page by key.
//
// # Locking reads
//
// clause.Locking holds the model's rows and shows their latest translations. On PostgreSQL the
// query runs twice, since one that waits would show older ones. On MySQL at REPEATABLE READ it
// also locks the gap of a missing translation, so two transactions that lock neighbouring rows
// and both add a first translation can deadlock.
//
// # The tables
//
// article_translations has an owner column for each column of the key (article_id, without a
// table prefix), locale, and a nullable column for each field, of its stored type and
// collation. For a domain that is the type under it. Owner and locale are its key, and a
// foreign key cascades from the model's table. The names come from the
// singular of that table's, so models of one table share translations. article_translation_index
// has the same layout for the indexed fields, with a row for each of the Locales but the default.
// A foreign key, a stamp and a serializer's text cannot be indexed.
//
// Migrate follows changed types, and fails sooner than cut a translation. To change the key's type
// on MySQL, drop the foreign key first. A view, or a partitioned table on MySQL, can have none, and
// so no translations. On SQLite two triggers do the foreign key's work, as GORM alters a table by
// dropping it. With the plugin registered, AutoMigrate keeps translations and triggers. Without
// it, such a change fails where foreign keys are on, and else loses the triggers until Migrate.
//
// # Limits
//
//   - A column that the model lacks is readable under a locale only by name, not through *.
//     System columns, index hints, full-text indexes and schema.table.column do not work there.
//   - Until a process has read a table's columns, dry runs and subqueries go by the model. A dry
//     run shows only the statement on the model's own table.
//   - On PostgreSQL, GROUP BY the key shows json as jsonb, and cannot select xml or geometry.
//   - An upsert's conflict target is the default text. For a value that is unique in each
//     locale, add an index to the translation table.
//   - ErrUnsupported: DEFAULT as a translation; RETURNING a translated column of several rows
//     without their key; a field that GORM may not write; a new key that is not returned.
package translatable
