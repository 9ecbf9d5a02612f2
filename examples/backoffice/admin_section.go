package main

import "github.com/gorm-behaviors/behaviors/examples/backoffice/admin"

var sectionAdmin = admin.Model[Section]{
	Name: "section",

	List:  []string{"Name", "Position", "CreatedAt", "UpdatedAt"},
	Order: []string{"Position"},
	Filters: []admin.Filter{
		admin.TextFilter("Name"),
		admin.EmptyFilter("Articles").As("Without articles"),
	},
	Show: []string{"Name", "Position", "CreatedAt", "UpdatedAt"},

	Form: []admin.Field{{Name: "Name", Required: true}},
	Drop: []string{"export"},
}
