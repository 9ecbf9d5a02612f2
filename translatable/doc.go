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
//	locale          on a string with gorm:"-": gets the locale that the struct was read in
//
// Under a locale, a write sends translated fields to the translation and all
// others to the row. Save stores only the fields that differ from what the
// locale shows, so fallback text never becomes a translation.
package translatable
