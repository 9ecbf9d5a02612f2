// Package web is what the admin and the public side share: named routes, guards
// against bad requests, error pages, the base template and the static files.
package web

import (
	"embed"
	"fmt"
	"net/http"
	"net/url"
	"strings"
)

//go:embed static
var static embed.FS

// Handler serves a request. An error that it returns becomes the error page.
type Handler func(w http.ResponseWriter, r *http.Request) error

// Route is a named path. A method without a handler is answered with 405.
type Route struct {
	Name string
	// Path is an http.ServeMux pattern without a method.
	Path      string
	Get, Post Handler
}

// Router serves routes and builds their URLs.
type Router struct {
	mux   *http.ServeMux
	paths map[string]string
}

// NewRouter returns a router that serves the static files.
func NewRouter() *Router {
	router := &Router{mux: http.NewServeMux(), paths: map[string]string{}}
	router.mux.Handle("GET /static/{file}", http.FileServerFS(static))
	router.mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) { showError(w, r, ErrNotFound) })
	return router
}

// Add serves a route.
func (router *Router) Add(route Route) {
	router.paths[route.Name] = strings.TrimSuffix(route.Path, "{$}")
	router.mux.HandleFunc(route.Path, func(w http.ResponseWriter, r *http.Request) {
		if err := route.serve(w, r); err != nil {
			showError(w, r, err)
		}
	})
}

// Has reports whether a route of this name is served.
func (router *Router) Has(name string) bool {
	return router.paths[name] != ""
}

// URL returns a route's path, with the values in place of its wildcards. It
// panics on an unknown name or a wrong number of values.
func (router *Router) URL(name string, values ...string) string {
	if !router.Has(name) || strings.Count(router.paths[name], "{") != len(values) {
		panic(fmt.Sprintf("web: no route %q takes %d values", name, len(values)))
	}
	segments := strings.Split(router.paths[name], "/")
	for i, segment := range segments {
		if strings.HasPrefix(segment, "{") {
			segments[i], values = url.PathEscape(values[0]), values[1:]
		}
	}
	return strings.Join(segments, "/")
}

func (router *Router) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if err := guard(w, r); err != nil {
		showError(w, r, err)
		return
	}
	router.mux.ServeHTTP(w, r)
}

func (route Route) serve(w http.ResponseWriter, r *http.Request) error {
	switch {
	case route.Get != nil && (r.Method == http.MethodGet || r.Method == http.MethodHead):
		return route.Get(w, r)
	case route.Post != nil && r.Method == http.MethodPost:
		return route.Post(w, r)
	}
	if route.Get != nil {
		w.Header().Add("Allow", "GET, HEAD")
	}
	if route.Post != nil {
		w.Header().Add("Allow", "POST")
	}
	return Refuse(http.StatusMethodNotAllowed, "This address does not take %s requests.", r.Method)
}
