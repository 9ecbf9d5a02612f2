package admin

import (
	"cmp"
	"net/http"
	"slices"
)

var dashboardPage = page("dashboard")

type dashboardGroup struct {
	Label  string
	Models []dashboardLine
}

type dashboardLine struct {
	List  link
	Total string
	Tools []link
}

// about returns the request as if it were for another model's list.
func (r *request) about(m *model) *request {
	other := *r
	other.model, other.parent = m, record{}
	return &other
}

// listable are the models whose lists the user may open.
func (r *request) listable() []*model {
	return slices.DeleteFunc(slices.Clone(r.site.models), func(m *model) bool { return !r.mayAny(m, List) })
}

func showDashboard(r *request) error {
	var groups []dashboardGroup
	for _, m := range r.listable() {
		var total int64
		if err := r.within(r.about(m).scope(r.db), m, List).Count(&total).Error; err != nil {
			return err
		}
		to := func(route string) string { return r.inLanguage(r.linkTo(m, record{}, route, record{})) }
		label := cmp.Or(m.group, "Other")
		i := slices.IndexFunc(groups, func(group dashboardGroup) bool { return group.Label == label })
		if i < 0 {
			i, groups = len(groups), append(groups, dashboardGroup{Label: label})
		}
		groups[i].Models = append(groups[i].Models, dashboardLine{
			List: link{Label: words(m.plural()), URL: to("list")}, Total: m.count(int(total)),
			Tools: offer(nil, link{Label: "Trash", URL: to("trash")}, link{Label: "New " + m.name, URL: to("create")}),
		})
	}
	if len(groups) == 0 {
		return errForbidden
	}
	return r.render(http.StatusOK, dashboardPage, layout{Title: "Dashboard", Page: groups})
}
