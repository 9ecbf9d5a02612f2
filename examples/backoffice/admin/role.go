package admin

// Right is a set of things that may be done with a model.
type Right uint

// The rights. Move needs Edit, schedule needs Delete, and the trash needs Undelete.
// Share lets a user pass their rights to a row on to another account.
// Shares store these numbers, so a new right goes last.
const (
	List Right = 1 << iota
	View
	Create
	Edit
	Delete
	Undelete
	Export
	Purge
	Share

	everyRight Right = 1<<iota - 1
)

// Grants are rights by the name of a model.
type Grants map[string]Right

// Role is what an account may do.
type Role struct {
	Name string
	// Inherits is a role whose grants this one has too.
	Inherits *Role
	// All holds the rights to every row.
	All Grants
	// Own holds the rights to the rows that the account owns.
	Own Grants
}

// reach is how many of a model's rows a right covers.
type reach int

const (
	noRows reach = iota
	ownRows
	allRows
)

func (r *Role) reach(model string, right Right) reach {
	switch {
	case r == nil:
		return noRows
	case r.All[model]&right != 0:
		return allRows
	case r.Own[model]&right != 0:
		return max(ownRows, r.Inherits.reach(model, right))
	}
	return r.Inherits.reach(model, right)
}
