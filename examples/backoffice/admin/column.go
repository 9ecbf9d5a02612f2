package admin

import (
	"cmp"
	"errors"
	"fmt"

	"gorm.io/gorm/schema"
)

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
