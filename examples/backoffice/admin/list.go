package admin

import (
	"cmp"
	"net/http"
	"strconv"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
)

const rowsPerPage = 10

var listPage = page("list")

type listView struct {
	Filters        []filterView
	ActiveFilters  int
	Sort, Lang     string
	Reset          string
	Headings       []heading
	Rows           []rowView
	Total          string
	Page, Pages    int
	Previous, Next string
	Batch, Token   string
	BatchActions   []option
	// Movable is set where rows can be moved, and Unsort where they could be in the usual order.
	Movable bool
	Unsort  string
}

type rowView struct {
	ID, Title, URL string
	Cells          []cell
	Links          []link
	Selectable     bool
	Scheduled      string
	Move           moveView
}

func showList(r *request) error {
	m := r.model
	view, rows, err := r.list()
	if err != nil {
		return err
	}
	for i, row := range rows {
		view.Rows[i].URL = r.link("show", row)
		view.Rows[i].Links = offer(r.childLinks(row), link{Label: "Edit", URL: r.link("edit", row)}, link{Label: "Delete", URL: r.link("delete", row)})
		if at := row.deletedAt(); at != nil {
			view.Rows[i].Scheduled = format(*at)
		}
	}
	if err := r.offerMoves(&view, rows); err != nil {
		return err
	}
	return r.render(http.StatusOK, listPage, layout{Title: words(m.plural()), Page: view, Tools: offer(nil,
		link{Label: "Trash", URL: r.inLanguage(r.linkTo(m, r.parent, "trash", record{}))},
		link{Label: "Export CSV", URL: r.link("export", record{})},
		link{Label: "New " + m.name, URL: r.link("create", record{}), Current: true},
	)})
}

func showTrash(r *request) error {
	m := r.model
	r.fromTrash = true
	view, rows, err := r.list()
	if err != nil {
		return err
	}
	for i, row := range rows {
		view.Rows[i].Links = r.actionLinks(row)
	}
	crumbs := offer(nil, link{Label: words(m.plural()), URL: r.inLanguage(r.linkTo(m, r.parent, "list", record{}))})
	return r.render(http.StatusOK, listPage, layout{Title: "Trash", Crumbs: crumbs, Page: view})
}

// list reads the page that the query asks for, or the last if there are fewer.
func (r *request) list() (listView, []record, error) {
	l := r.listing()
	number, err := strconv.ParseInt(cmp.Or(r.URL.Query().Get("page"), "1"), 10, 32)
	if err != nil || number < 1 {
		return listView{}, nil, web.Refuse(http.StatusBadRequest, "That is not a page number.")
	}
	selected, err := r.selectRows(l)
	if err != nil {
		return listView{}, nil, err
	}
	var total int64
	if err := selected.rows.Count(&total).Error; err != nil {
		return listView{}, nil, err
	}
	view := listView{
		Filters:  selected.filters,
		Token:    newToken(),
		Sort:     r.URL.Query().Get("sort"),
		Lang:     r.URL.Query().Get("lang"),
		Reset:    r.inLanguage(r.URL.EscapedPath()),
		Headings: r.headings(l.columns),
		Total:    r.model.count(int(total)),
	}
	for _, f := range selected.filters {
		if f.Active {
			view.ActiveFilters++
		}
	}
	r.turnTo(&view, int(number), int(total))

	query := r.sorted(r.including(r.showing(selected.rows), l.columns), selected.order)
	rows, err := findRecords(query.Limit(rowsPerPage).Offset((view.Page-1)*rowsPerPage), r.model.schema)
	if err != nil {
		return listView{}, nil, err
	}
	for _, row := range rows {
		view.Rows = append(view.Rows, rowView{ID: row.key(), Title: row.title(), Cells: r.cells(row, l.columns)})
	}
	r.offerBatch(&view, rows)
	return view, rows, r.fillPickers(view.Filters)
}

func (r *request) turnTo(view *listView, number, total int) {
	view.Pages = max(1, (total+rowsPerPage-1)/rowsPerPage)
	view.Page = min(number, view.Pages)
	if view.Page > 1 {
		view.Previous = r.varied("page", strconv.Itoa(view.Page-1))
	}
	if view.Page < view.Pages {
		view.Next = r.varied("page", strconv.Itoa(view.Page+1))
	}
}
