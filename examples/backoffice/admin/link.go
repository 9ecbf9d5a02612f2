package admin

import (
	"cmp"
	"net/url"
	"strings"
)

// link is a link or a button.
type link struct {
	Label, URL string
	Current    bool
	// Post makes it a button that posts to the URL.
	Post bool
}

// linkTo returns the path of a model's route, or "" if the model lacks the route
// or the user the right. So a page offers just what the server allows. parent and
// row may be the zero record.
func (r *request) linkTo(m *model, parent record, route string, row record, more ...string) string {
	name, values := "admin.", []string{}
	if parent.exists() {
		name, values = name+m.parent.name+".", append(values, parent.key())
	}
	name += m.name + "." + route

	right := m.rights[route]
	allowed := r.mayAny(m, right)
	switch {
	case row.exists():
		allowed, values = r.may(m, right, row), append(values, row.key())
	case route == "create":
		allowed = r.may(m, right, m.draft(r.user, parent))
	}
	if !allowed || !r.site.Router.Has(name) {
		return ""
	}
	return r.site.Router.URL(name, append(values, more...)...)
}

// link is linkTo for the request's own model and parent. It passes on the query,
// so that the way back leads to the same page of the same list.
func (r *request) link(route string, row record, more ...string) string {
	path := r.linkTo(r.model, r.parent, route, row, more...)
	if path == "" {
		return ""
	}
	return withQuery(path, r.URL.Query())
}

// inLanguage adds the chosen language to a path, and nothing else of the query.
func (r *request) inLanguage(path string) string {
	if path == "" {
		return ""
	}
	return withQuery(path, r.languageQuery(url.Values{}))
}

func (r *request) languageQuery(query url.Values) url.Values {
	if r.locale != r.site.Locales[0] {
		query.Set("lang", r.locale)
	}
	return query
}

// varied returns the request's URL with other values, given as pairs. An empty one is left out.
func (r *request) varied(pairs ...string) string {
	return withQuery(r.URL.EscapedPath(), r.variedQuery(pairs...))
}

func (r *request) variedQuery(pairs ...string) url.Values {
	query := r.URL.Query()
	for i := 0; i < len(pairs); i += 2 {
		query.Set(pairs[i], pairs[i+1])
	}
	for key := range query {
		if query.Get(key) == "" {
			query.Del(key)
		}
	}
	return query
}

func (r *request) listRoute() string {
	if r.fromTrash {
		return "trash"
	}
	return "list"
}

// backToList leads to the list or the trash, as the user left it.
func (r *request) backToList() string {
	return cmp.Or(r.link(r.listRoute(), record{}), r.site.Router.URL("admin"))
}

// wayBack is where an error page leads. It leaves out the query, which may be at fault.
func (r *request) wayBack() string {
	if r.model != nil {
		if path := r.linkTo(r.model, r.parent, r.listRoute(), record{}); path != "" {
			return r.inLanguage(path)
		}
	}
	return r.site.Router.URL("admin")
}

func (r *request) menu() (links []link) {
	for _, m := range r.site.models {
		links = offer(links, link{Label: words(m.plural()), URL: r.inLanguage(r.linkTo(m, record{}, "list", record{})), Current: m == r.model})
	}
	return links
}

func (r *request) languages() (links []link) {
	for _, locale := range r.site.Locales {
		links = append(links, link{Label: strings.ToUpper(locale), URL: r.varied("lang", locale), Current: locale == r.locale})
	}
	return links
}

// childLinks lead to the lists below a row.
func (r *request) childLinks(row record) (links []link) {
	for _, child := range r.model.children {
		if r.may(r.model, View, row) {
			links = offer(links, link{Label: words(child.plural()), URL: r.inLanguage(r.linkTo(child, row, "list", record{}))})
		}
	}
	return links
}

// offer appends the links that have a URL.
func offer(links []link, candidates ...link) []link {
	for _, candidate := range candidates {
		if candidate.URL != "" {
			links = append(links, candidate)
		}
	}
	return links
}
