package admin

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"unicode/utf8"
)

// input is a form's input for a field, in one locale if the field is translated.
type input struct {
	formField
	Key, Locale string
	// Values has one value, but for an ordered many-to-many.
	Values  []string
	Options []option
	Problem string
	// Shown is the digest of the stored values.
	Shown string
	// Conflict is the stored value, where both the user and someone else have changed it.
	Conflict string

	// original is the field's input in the default locale, and nil in that one.
	original *input
	// changed is set where Values are the user's, and differ from what is stored.
	changed bool
	// targets are the rows behind the Options of a relation.
	targets map[string]record
}

// Kind, Label, Value and Slots are for the template.
func (in input) Kind() string  { return in.kind }
func (in input) Label() string { return in.path.label() }
func (in input) Value() string { return cmp.Or(in.Values...) }

// Fallback is only a placeholder, so saving never makes it a translation.
func (in input) Fallback() string {
	if !in.translation() {
		return ""
	}
	return in.original.Value()
}

func (in input) translation() bool { return in.original != nil }

// Slots are the chosen rows, and room for more.
func (in input) Slots() []string {
	spare := min(3, max(0, len(in.Options)-len(in.Values)))
	return append(slices.Clip(in.Values), make([]string, spare)...)
}

// show takes the input's values from a row.
func (in *input) show(row record) {
	switch {
	case in.translation():
		in.Values = []string{row.translation(in.Locale, in.Name)}
	case in.kind == kindOrdered:
		for _, target := range in.path.holders(row) {
			in.Values = append(in.Values, target.key())
		}
	default:
		in.Values = []string{fmt.Sprint(row.field(in.column().Name))}
	}
	in.Shown = in.digest(in.Values)
}

// check returns what is wrong with the input's values, or "".
func (in *input) check() string {
	value := in.Value()
	switch in.kind {
	case kindText, kindTextarea:
		if folded(value) == "" && in.Required && !in.translation() {
			return "This is required."
		}
		if length := utf8.RuneCountInString(value); length > in.Max {
			return fmt.Sprintf("This has %d characters, and may have %d.", length, in.Max)
		}
	case kindNumber:
		if number, err := strconv.Atoi(value); err != nil || number < in.Min || number > in.Max {
			return fmt.Sprintf("Give a whole number from %d to %d.", in.Min, in.Max)
		}
	case kindSelect:
		if !offers(in.Options, value) {
			return "Choose one of the options."
		}
	case kindOrdered:
		for i, key := range in.Values {
			if !offers(in.Options, key) || slices.Contains(in.Values[:i], key) {
				// Each value becomes a select, so a forged flood of them is cut short.
				in.Values = in.Values[:min(len(in.Values), len(in.Options)+1)]
				return "Choose from the options, and each only once."
			}
		}
	}
	return ""
}

// assign puts the checked values into the row.
func (in *input) assign(row record) {
	field := row.field(in.Name)
	switch {
	case in.kind == kindOrdered:
		field.SetZero()
		for _, key := range in.Values {
			field.Set(reflect.Append(field, in.targets[key].row))
		}
	case in.targets != nil:
		row.belongTo(in.path.relations[0], in.targets[in.Value()])
	case in.kind == kindNumber:
		number, _ := strconv.Atoi(in.Value())
		field.SetInt(int64(number))
	case in.kind == kindCheckbox:
		field.SetBool(in.Value() == "true")
	default:
		field.SetString(in.Value())
	}
}
