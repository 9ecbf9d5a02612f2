package admin

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
)

type sortKey struct {
	path       fieldPath
	descending bool
}

// heading is the head of a column. One that cannot be sorted by has no URL.
type heading struct {
	link
	// Sorted is "ascending", "descending" or "".
	Sorted string
}

func (m *model) sortKeys(names []string) (keys []sortKey, err error) {
	for _, name := range names {
		name, descending := strings.CutPrefix(name, "-")
		p, err := parseColumn(m.schema, name)
		if err != nil {
			return nil, err
		}
		if p.many() {
			return nil, fmt.Errorf("%q has several values, and cannot be sorted by", name)
		}
		keys = append(keys, sortKey{p, descending})
	}
	return keys, nil
}

// chosenOrder is the column that the query names, or else the usual order.
func (r *request) chosenOrder(columns []fieldPath, usual []sortKey) ([]sortKey, error) {
	chosen := r.URL.Query().Get("sort")
	if chosen == "" {
		return usual, nil
	}
	name, descending := strings.CutPrefix(chosen, "-")
	i := slices.IndexFunc(columns, func(p fieldPath) bool { return p.name == name && !p.many() })
	if i < 0 {
		return nil, web.Refuse(http.StatusBadRequest, "This list cannot be sorted by that.")
	}
	return []sortKey{{columns[i], descending}}, nil
}

// sorted ends the order with the key, so that no row is on two pages.
func (r *request) sorted(db *gorm.DB, keys []sortKey) *gorm.DB {
	var terms []clause.Expression
	for _, key := range keys {
		var term clause.Expression = gorm.Expr("?", key.path.joinedColumn())
		if key.path.field.GORMDataType == schema.String {
			term = collated(key.path.joinedColumn(), r.locale)
		}
		sql := "? NULLS LAST"
		if key.descending {
			sql = "? DESC NULLS LAST"
		}
		terms = append(terms, gorm.Expr(sql, term))
		db = r.including(db, []fieldPath{key.path})
	}
	terms = append(terms, gorm.Expr("?", clause.PrimaryColumn))
	return db.Order(clause.OrderBy{Expression: clause.CommaExpression{Exprs: terms}})
}

func (r *request) headings(columns []fieldPath) []heading {
	all := make([]heading, len(columns))
	for i, p := range columns {
		all[i].Label = p.label()
		next := p.name
		switch r.URL.Query().Get("sort") {
		case p.name:
			all[i].Sorted, next = "ascending", "-"+p.name
		case "-" + p.name:
			all[i].Sorted = "descending"
		}
		if !p.many() {
			all[i].URL = r.varied("sort", next, "page", "")
		}
	}
	return all
}
