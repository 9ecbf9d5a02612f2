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
package sluggable
