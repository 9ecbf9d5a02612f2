// Package admin serves the admin pages of the models that are declared to it.
package admin

import (
	"fmt"

	"gorm.io/gorm"
)

// Model declares the admin pages of T, whose String names a row.
//
// T needs the fields ID, a uint, and DeletedAt and DeletedBy, with softdelete's
// tags. With translated text it needs Translations, tagged translatable:"all".
// It gets the move route if it has a sortable Position, the schedule route if its
// DeletedAt is timeaware, and the share route if it has an Owner.
//
// Fields are named by path: "Title", or through relations, "Section.Name".
// Register checks every path.
type Model[T fmt.Stringer] struct {
	// Name is the model's part of URLs, route names and grants.
	Name string
	// Group is the heading that the dashboard shows the model under.
	Group string
	// Parent names a belongs-to relation to a model that is registered earlier.
	// The routes are then also served below each of its rows, and a Position
	// counts within the parent. If the form has no field for the relation, a row
	// can be created only below its parent.
	Parent string
	// Owner is the path to the ID of the account that owns a row.
	Owner string

	// List holds the list's columns. The first links to the row, and a related
	// value to its own row.
	List []string
	// Order is the list's order until a column is chosen. "-Title" descends.
	Order   []string
	Filters []Filter
	// Search holds the text fields that the search of all models, and of this list, looks in.
	Search []string
	// Show holds the lines of the show page, and the columns of the export.
	Show []string

	Form []Field
	// New returns the row that the create form starts from. It is optional.
	New func(user Account) T
	// Validate returns what is wrong with a row that is about to be saved. It
	// sees the default locale, and is optional.
	Validate func(row T) Problems

	// Actions come on top of delete, restore and purge.
	Actions []Action[T]
	// Drop names routes that the model does not have.
	Drop []string
	// PublicURL returns a row's address on the public side, or "". It is optional.
	PublicURL func(row T, locale string) string
}

// Problems are messages by the name of a form field.
type Problems map[string]string

// Action is a change to some rows. It is served for one as {id}/Name, and for
// many through batch.
type Action[T any] struct {
	Name  string
	Right Right
	// Done ends the message of success, "2 articles …".
	Done string
	// Confirm, if set, is shown on a page that asks first.
	Confirm string
	// Offer, if set, says which rows get a button. It is not a check.
	Offer func(row T) bool
	// Run gets a transaction in the default locale, and the keys of rows that
	// exist and that the user has the Right to.
	Run func(tx *gorm.DB, ids []uint) error
}
