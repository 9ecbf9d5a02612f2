package admin

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strings"
)

// A form carries a digest of what each input showed. A save compares three things:
// that, what was posted, and what is stored now.

// shownKey names what a form of one value showed, and starts the name of each digest.
const shownKey = "shown"

// ShownKey names the hidden input with the digest.
func (in input) ShownKey() string { return shownKey + "." + in.Key }

// merge takes what the user changed, and keeps what is stored for all else.
func (f *form) merge(posted url.Values) {
	for _, in := range f.inputs {
		if !posted.Has(in.Key) && !posted.Has(in.ShownKey()) {
			continue
		}
		typed := in.tidy(posted[in.Key])
		now, shown := in.digest(typed), cmp.Or(posted.Get(in.ShownKey()), in.Shown)
		if now == shown || now == in.Shown {
			continue
		}
		if shown != in.Shown && !f.isNew() {
			in.Conflict = in.describe()
		}
		in.Values, in.changed = typed, true
	}
}

func (f *form) hasConflict() bool {
	return slices.ContainsFunc(f.inputs, func(in *input) bool { return in.Conflict != "" })
}

func (in *input) digest(values []string) string {
	return digest(fmt.Sprintf("%q", in.tidy(values)))[:32]
}

var (
	oneLine  = strings.NewReplacer("\r", "", "\n", "")
	lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")
)

// tidy leaves out blank values, and undoes what a browser does to untouched ones.
func (in *input) tidy(values []string) (tidied []string) {
	for _, value := range values {
		if in.kind == kindText {
			value = oneLine.Replace(value)
		}
		if folded(value) != "" && (in.kind != kindCheckbox || value == "true") {
			tidied = append(tidied, strings.TrimSpace(lineEnds.Replace(value)))
		}
	}
	return tidied
}

// describe is the input's value as a reader would see it.
func (in *input) describe() string {
	if in.kind == kindCheckbox {
		return format(in.Value() == "true")
	}
	labels := slices.Clone(in.Values)
	for i, value := range labels {
		if target, ok := in.targets[value]; ok {
			labels[i] = target.title()
		}
	}
	return cmp.Or(strings.Join(labels, ", "), "(nothing)")
}
