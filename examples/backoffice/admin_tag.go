package main

import "github.com/gorm-behaviors/behaviors/examples/backoffice/admin"

var tagAdmin = admin.Model[Tag]{
	Name:  "tag",
	Group: "Content",

	List:  []string{"Name", "CreatedAt", "UpdatedAt"},
	Order: []string{"Name"},
	Filters: []admin.Filter{
		admin.TextFilter("Name"),
		admin.CountFilter("Articles").As("Number of articles"),
		admin.EmptyFilter("Articles").As("Unused"),
	},
	Search: []string{"Name"},
	Show:   []string{"Name", "Articles.Title", "CreatedAt", "UpdatedAt"},

	Form: []admin.Field{{Name: "Name", Required: true, Unique: true}},
}
