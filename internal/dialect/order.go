package dialect

import (
	"regexp"
	"strconv"
	"strings"
)

var quotedMember = regexp.MustCompile(`(?:'(?:[^'\\]|\\.)*')+`)

// SortKey is the SQL by which a computed value sorts as it would in the column, or "" where the value
// itself does. MySQL sorts an ENUM or SET by its members' numbers, but any expression of one as text.
func (d Types) SortKey(column StoredColumn, value string) string {
	kind, list, _ := strings.Cut(column.base, "(")
	if d != mysql || kind != "enum" && kind != "set" {
		return ""
	}
	members := quotedMember.FindAllString(list, -1)
	if kind == "enum" {
		return "FIELD(" + value + ", " + strings.Join(members, ", ") + ")"
	}
	for i, member := range members {
		members[i] = "(FIND_IN_SET(" + member + ", " + value + ") > 0) << " + strconv.Itoa(i)
	}
	return "(" + strings.Join(members, " | ") + ")"
}
