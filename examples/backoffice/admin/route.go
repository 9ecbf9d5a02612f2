package admin

import (
	"fmt"
	"slices"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
)

// route is one of a model's routes. Its right is checked for the model before a
// handler runs, and for each row as it is loaded.
type route struct {
	name, path string
	right      Right
	get, post  handler
}

func (m *model) routes() []route {
	routes := []route{
		{"list", "list", List, showList, nil},
		{"trash", "trash", Undelete, showTrash, nil},
		{"export", "export", Export, export, nil},
		{"choices", "choices", List, showChoices, nil},
		{"batch", "batch", List, nil, runBatch},
		{"create", "create", Create, showForm, saveForm},
		{"show", "{id}/show", View, show, nil},
		{"edit", "{id}/edit", Edit, showForm, saveForm},
	}
	if m.sortable() {
		routes = append(routes, route{"move", "{id}/move/{where}", Edit, nil, move})
	}
	if m.timeAware() {
		routes = append(routes, route{"schedule", "{id}/schedule", Delete, showSchedule, saveSchedule})
	}
	if m.owner != nil {
		routes = append(routes, route{"share", "{id}/share", Share, showShares, saveShare})
	}
	for _, a := range m.actions {
		next := route{a.name, "{id}/" + a.name, a.right, nil, onOneRow(a, runAction)}
		if a.confirm != "" {
			next.get = onOneRow(a, confirmAction)
		}
		routes = append(routes, next)
	}
	return routes
}

// serve adds a model's routes, as admin.comment.list and as admin.article.comment.list.
func (s *Site) serve(m *model, drop []string) error {
	routes := m.routes()
	for _, name := range drop {
		i := slices.IndexFunc(routes, func(candidate route) bool { return candidate.name == name })
		if i < 0 || name == "list" {
			return fmt.Errorf("the route %q cannot be dropped", name)
		}
		routes = slices.Delete(routes, i, i+1)
	}
	m.rights = map[string]Right{}
	for _, each := range routes {
		m.rights[each.name] = each.right
		add := func(name, prefix string) {
			s.Router.Add(web.Route{
				Name: name + m.name + "." + each.name,
				Path: prefix + m.name + "/" + each.path,
				Get:  s.permitted(m, each.right, each.get),
				Post: s.permitted(m, each.right, each.post),
			})
		}
		if each.name != "create" || m.parent == nil || slices.ContainsFunc(m.form, m.isParentField) {
			add("admin.", "/admin/")
		}
		if m.parent != nil {
			add("admin."+m.parent.name+".", "/admin/"+m.parent.name+"/{parent}/")
		}
	}
	return nil
}

func (s *Site) permitted(m *model, right Right, handle handler) web.Handler {
	if handle == nil {
		return nil
	}
	return s.loggedIn(func(r *request) error {
		r.model = m
		err := r.admit(right)
		if err == nil {
			err = handle(r)
		}
		if err != nil {
			return r.returnForm(err)
		}
		return nil
	})
}

// admit checks the route's right, and loads the parent of a child route.
func (r *request) admit(right Right) (err error) {
	if !r.mayAny(r.model, right) {
		return errForbidden
	}
	if id := r.PathValue("parent"); id != "" {
		r.parent, err = r.about(r.model.parent).loadOne(r.db, View, id)
	}
	return err
}
