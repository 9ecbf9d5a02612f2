package main

import "github.com/gorm-behaviors/behaviors/examples/backoffice/admin"

var sectionAdmin = admin.Model[Section]{
	Name:  "section",
	Group: "Content",

	List:  []string{"Name", "Position", "CreatedAt", "UpdatedAt"},
	Order: []string{"Position"},
	Filters: []admin.Filter{
		admin.TextFilter("Name"),
		admin.CountFilter("Articles").As("Number of articles"),
		admin.EmptyFilter("Articles").As("Without articles"),
	},
	Search: []string{"Name"},
	Show:   []string{"Name", "Position", "CreatedAt", "UpdatedAt"},

	Form: []admin.Field{{Name: "Name", Required: true}},
	Drop: []string{"export"},
}
