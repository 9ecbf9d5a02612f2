package admin

import "net/http"

var showPage = page("show")

type showView struct {
	Cells                  []cell
	Scheduled, ScheduledBy string
}

func show(r *request) error {
	m := r.model
	row, err := r.loadOne(r.showing(r.db), View, r.PathValue("id"), m.show...)
	if err != nil {
		return err
	}
	view := showView{Cells: r.cells(row, m.show)}
	if at := row.deletedAt(); at != nil {
		view.Scheduled, view.ScheduledBy = format(*at), row.field("DeletedBy").String()
	}
	tools := offer(r.childLinks(row), link{Label: "View on site", URL: m.publicURL(row, r.locale)})
	tools = offer(append(tools, r.actionLinks(row)...),
		link{Label: "Schedule deletion", URL: r.link("schedule", row)},
		link{Label: "Share", URL: r.link("share", row)},
		link{Label: "Edit", URL: r.link("edit", row), Current: true})
	return r.render(http.StatusOK, showPage, layout{Title: row.title(), Crumbs: r.listCrumb(), Tools: tools, Page: view})
}
