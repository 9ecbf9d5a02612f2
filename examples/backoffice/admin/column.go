package admin

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"time"

	"gorm.io/gorm/schema"
)

const timeLayout = "2006-01-02 15:04"

// cell is a column's content in one row.
type cell struct {
	Label  string
	Values []string
	// Kind is "chips", "text" or "plain". Plain values are kept on one line.
	Kind string
}

func (m *model) setColumns(list, show, order []string) error {
	if len(list) == 0 {
		return errors.New("the list needs a column")
	}
	trash := []string{list[0], "DeletedAt", "DeletedBy"}
	if m.parent != nil {
		trash = []string{list[0], m.relation.Name + "." + m.parent.list[0].name, "DeletedAt", "DeletedBy"}
	}
	var errs [5]error
	m.list, errs[0] = m.columns(list)
	m.trash, errs[1] = m.columns(trash)
	m.show, errs[2] = m.columns(show)
	m.order, errs[3] = m.sortKeys(order)
	m.trashOrder, errs[4] = m.sortKeys([]string{"-DeletedAt"})
	return cmp.Or(errs[:]...)
}

func (m *model) columns(names []string) (paths []fieldPath, err error) {
	for _, name := range names {
		p, err := parseColumn(m.schema, name)
		if err != nil {
			return nil, err
		}
		paths = append(paths, p)
	}
	return paths, nil
}

func parseColumn(model *schema.Schema, name string) (fieldPath, error) {
	p, err := parsePath(model, name)
	if err == nil && p.field == nil {
		err = fmt.Errorf("%q is a relation: name one of its fields", name)
	}
	return p, err
}

func cells(row record, columns []fieldPath) []cell {
	all := make([]cell, len(columns))
	for i, p := range columns {
		all[i] = cell{Label: p.label(), Kind: "plain"}
		switch {
		case p.field.FieldType == reflect.TypeFor[string]() && !p.many():
			all[i].Kind = "text"
		case p.field.GORMDataType == schema.String:
			all[i].Kind = "chips"
		}
		for _, value := range p.values(row) {
			all[i].Values = append(all[i].Values, format(value))
		}
	}
	return all
}

// Text is all of the cell's values.
func (c cell) Text() string { return strings.Join(c.Values, ", ") }

func format(value any) string {
	switch value := value.(type) {
	case time.Time:
		return value.UTC().Format(timeLayout)
	case bool:
		if value {
			return "yes"
		}
		return "no"
	}
	return fmt.Sprint(value)
}
