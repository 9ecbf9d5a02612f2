package main

import "github.com/gorm-behaviors/behaviors/examples/backoffice/admin"

const (
	read  = admin.List | admin.View
	write = admin.Create | admin.Edit | admin.Delete
)

var (
	readerRole = &admin.Role{
		Name: "reader",
		All:  admin.Grants{"section": read, "article": read, "comment": read, "tag": read},
	}
	// An author owns their articles, and the comments on them.
	authorRole = &admin.Role{
		Name: "author", Inherits: readerRole,
		Own: admin.Grants{"article": write | admin.Share, "comment": write},
	}
	editorRole = &admin.Role{
		Name: "editor", Inherits: authorRole,
		All: admin.Grants{
			"section": admin.Edit,
			"article": write | admin.Undelete | admin.Export,
			"comment": write | admin.Undelete | admin.Export,
			"tag":     write | admin.Undelete | admin.Export,
		},
	}
	adminRole = &admin.Role{
		Name: "admin", Inherits: editorRole,
		All: admin.Grants{
			"section": write | admin.Undelete | admin.Purge,
			"article": admin.Purge | admin.Share,
			"comment": admin.Purge,
			"tag":     admin.Purge,
		},
	}

	roles = []*admin.Role{readerRole, authorRole, editorRole, adminRole}
)
