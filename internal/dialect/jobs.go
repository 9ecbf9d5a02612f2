package dialect

// All but the common pieces of SQL are grouped by the job that needs them.
type (
	// Locks is how statements lock and what they see.
	Locks Dialect
	// Inserts is what an INSERT and an upsert can do.
	Inserts Dialect
	// Types is what columns keep, and how they compare.
	Types Dialect
	// Catalog is reading and changing the schema.
	Catalog Dialect
	// Lookups is the SQL that finds many values by index.
	Lookups Dialect
	// Translations is the SQL that reads and writes translations.
	Translations Dialect
	// Lists is the SQL that numbers rows.
	Lists Dialect
)

// Locks returns that part of the dialect.
func (d Dialect) Locks() Locks { return Locks(d) }

// Inserts returns that part of the dialect.
func (d Dialect) Inserts() Inserts { return Inserts(d) }

// Types returns that part of the dialect.
func (d Dialect) Types() Types { return Types(d) }

// Catalog returns that part of the dialect.
func (d Dialect) Catalog() Catalog { return Catalog(d) }

// Lookups returns that part of the dialect.
func (d Dialect) Lookups() Lookups { return Lookups(d) }

// Translations returns that part of the dialect.
func (d Dialect) Translations() Translations { return Translations(d) }

// Lists returns that part of the dialect.
func (d Dialect) Lists() Lists { return Lists(d) }
