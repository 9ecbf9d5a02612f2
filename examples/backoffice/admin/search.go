package admin

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"gorm.io/gorm/clause"
)

const (
	searchKey    = "q"
	hitsPerModel = 5
)

var searchPage = page("search")

type searchView struct {
	Query  string
	Models []searchHits
}

type searchHits struct {
	Label string
	Rows  []cellValue
	// All leads to the model's list with the same search.
	All link
}

// setSearch adds the filter that looks for text in any of the paths.
func (m *model) setSearch(names []string) error {
	paths, err := m.columns(names)
	if err != nil || len(paths) == 0 {
		return err
	}
	for _, p := range paths {
		if !isText(p) {
			return fmt.Errorf("%q is no text, and cannot be searched", p.name)
		}
	}
	m.search = []filter{{Filter: Filter{Label: "Search", path: searchKey, controls: []control{{Type: "search"}},
		condition: func(s search) (clause.Expression, error) {
			var matches []clause.Expression
			for _, p := range paths {
				matches = append(matches, s.reaches(p, containing(own(p.field), s.locale, s.values[0])))
			}
			return anyOf(matches), nil
		}}}}
	m.filters = append(m.filters, m.search...)
	return nil
}

// showSearch has the first hits of each model that the user may list.
func showSearch(r *request) error {
	view := searchView{Query: strings.TrimSpace(r.URL.Query().Get(searchKey))}
	for _, m := range r.listable() {
		if m.search == nil || view.Query == "" {
			continue
		}
		hits, err := r.about(m).findHits(view.Query)
		if err != nil {
			return err
		}
		if len(hits.Rows) > 0 {
			view.Models = append(view.Models, hits)
		}
	}
	return r.render(http.StatusOK, searchPage, layout{Title: "Search", Query: view.Query, Page: view})
}

func (r *request) findHits(text string) (searchHits, error) {
	m := r.model
	selected, err := r.selectRows(listing{List, m.search, nil, m.order})
	if err != nil {
		return searchHits{}, err
	}
	var total int64
	if err := selected.rows.Count(&total).Error; err != nil || total == 0 {
		return searchHits{}, err
	}
	rows, err := findRecords(r.sorted(r.including(r.showing(selected.rows), nil), selected.order).Limit(hitsPerModel), m.schema)
	query := r.languageQuery(url.Values{searchKey: {text}})
	hits := searchHits{Label: words(m.plural()), All: link{Label: "List " + m.count(int(total)), URL: withQuery(r.linkTo(m, record{}, "list", record{}), query)}}
	for _, row := range rows {
		hit := cellValue{Text: row.title(), URL: r.inLanguage(r.linkTo(m, record{}, "show", row))}
		// The list's first column is the one that names a row.
		if first := r.cells(row, m.list[:1])[0]; len(first.Values) == 1 {
			hit.Fallback = first.Values[0].Fallback
		}
		hits.Rows = append(hits.Rows, hit)
	}
	return hits, err
}
