package main

import (
	"crypto/rand"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/PuerkitoBio/goquery"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/stretchr/testify/require"
	"golang.org/x/crypto/bcrypt"
	"gorm.io/driver/postgres"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/admin"
)

// The tests run on the sample content, whose keys follow the order of sample.json:
//
//	sections  1 Vegetables (articles 1–4), 2 Fruit (5–7), 3 Soil and water (8–12)
//	articles  1, 3, 4, 6 and 10 are the author's; 4, 7 and 12 are drafts; 4 has no body
//	comments  1–3 on article 1, 4 on article 2, 5 on article 5
//	tags      1 spring, 2 summer, 3 winter, 4 basics, 5 pruning, 6 tools
var start = time.Date(2026, 4, 1, 12, 0, 0, 0, time.UTC)

// testSite is the whole site on a database of its own, with a clock that the test moves.
type testSite struct {
	*admin.Site
	t         *testing.T
	passwords map[string]string
	elapsed   atomic.Int64
}

func onEachDatabase(t *testing.T, test func(t *testing.T, s *testSite)) {
	onEachDialector(t, func(t *testing.T, open func() gorm.Dialector) { test(t, newTestSite(t, open())) })
}

func onEachDialector(t *testing.T, test func(t *testing.T, open func() gorm.Dialector)) {
	t.Parallel()
	t.Run("sqlite", func(t *testing.T) {
		file := filepath.Join(t.TempDir(), "test.db")
		test(t, func() gorm.Dialector { return openSQLite(file) })
	})
	dsn := strings.TrimSpace(os.Getenv("POSTGRES_DSN"))
	if dsn == "" {
		return
	}
	t.Run("postgres", func(t *testing.T) {
		config, err := pgx.ParseConfig(dsn)
		require.NoError(t, err)
		schema := "test_" + strings.ToLower(rand.Text())
		config.RuntimeParams["search_path"], config.RuntimeParams["synchronous_commit"] = schema, "off"
		pool := stdlib.OpenDB(*config)
		_, err = pool.Exec("CREATE SCHEMA " + schema)
		require.NoError(t, err)
		t.Cleanup(func() {
			defer pool.Close()
			_, err := pool.Exec("DROP SCHEMA " + schema + " CASCADE")
			require.NoError(t, err)
		})
		test(t, func() gorm.Dialector { return postgres.New(postgres.Config{Conn: stdlib.OpenDB(*config)}) })
	})
}

func newTestSite(t *testing.T, dialector gorm.Dialector) *testSite {
	s := &testSite{t: t}
	db, err := openDatabase(dialector, func() time.Time { return start.Add(time.Duration(s.elapsed.Load())) })
	require.NoError(t, err)
	pool, err := db.DB()
	require.NoError(t, err)
	t.Cleanup(func() { pool.Close() })
	s.Site, err = newSite(db, bcrypt.MinCost)
	require.NoError(t, err)
	s.passwords, err = addSampleContent(s.Site)
	require.NoError(t, err)
	return s
}

func (s *testSite) advance(by time.Duration) { s.elapsed.Add(int64(by)) }

// content is every stored row but those of logins and submissions, read past the plugins.
func (s *testSite) content() map[string][]map[string]any {
	s.t.Helper()
	all := map[string][]map[string]any{}
	for _, table := range strings.Fields(`accounts sections section_translations articles article_translations
		articles_slug_history article_tags comments tags tag_translations shares held_schedules`) {
		var rows []map[string]any
		require.NoError(s.t, s.DB.Raw("SELECT * FROM backoffice_"+table+" ORDER BY 1, 2, 3").Scan(&rows).Error)
		all[table] = rows
	}
	return all
}

// changesNothing fails the test if the content differs after the requests.
func (s *testSite) changesNothing(requests func()) {
	s.t.Helper()
	before := s.content()
	requests()
	require.Equal(s.t, before, s.content())
}

func (s *testSite) article(id uint) (article Article) {
	s.t.Helper()
	require.NoError(s.t, s.DB.Unscoped().Take(&article, id).Error)
	return article
}

// client keeps cookies, and follows no redirect.
type client struct {
	s       *testSite
	cookies map[string]string
}

func (s *testSite) visitor() *client { return &client{s, map[string]string{}} }

func (s *testSite) as(role string) *client {
	s.t.Helper()
	c := s.visitor()
	c.post("/login", "name="+role+"&password="+s.passwords[role]).is(http.StatusSeeOther)
	return c
}

// grant replaces the roles with one, and logs in as it.
func (s *testSite) grant(role string, all, own admin.Grants) *client {
	s.Roles = []*admin.Role{{Name: role, All: all, Own: own}}
	return s.as(role)
}

func (c *client) get(target string) response {
	return c.send(httptest.NewRequest(http.MethodGet, target, nil))
}

func (c *client) post(target, form string) response {
	return c.send(postRequest(target, strings.NewReader(form)))
}

func postRequest(target string, form io.Reader) *http.Request {
	r := httptest.NewRequest(http.MethodPost, target, form)
	r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	return r
}

// submit posts a page's form as a browser would, with some of its values replaced.
func (c *client) submit(target string, changes url.Values) response {
	c.s.t.Helper()
	return c.get(target).is(http.StatusOK).save(target, changes)
}

// save is submit for a page that is open already.
func (r response) save(target string, changes url.Values) response {
	form := r.form()
	maps.Copy(form, changes)
	return r.c.post(target, form.Encode())
}

func (c *client) send(r *http.Request) response {
	for name, value := range c.cookies {
		r.AddCookie(&http.Cookie{Name: name, Value: value})
	}
	recorder := httptest.NewRecorder()
	c.s.Router.ServeHTTP(recorder, r)
	for _, cookie := range recorder.Result().Cookies() {
		c.cookies[cookie.Name] = cookie.Value
	}
	return response{recorder, c, r.Method + " " + r.URL.String()}
}

type response struct {
	*httptest.ResponseRecorder
	c       *client
	request string
}

func (r response) is(status int) response {
	r.c.s.t.Helper()
	if r.Code != status {
		r.c.s.t.Fatalf("%.200s: got status %d, want %d: %q", r.request, r.Code, status, r.texts("[role=alert], small.problem"))
	}
	return r
}

func (r response) location() string { return r.Header().Get("Location") }

// follow expects the redirect that ends a post, and gets its page.
func (r response) follow() response {
	r.c.s.t.Helper()
	return r.c.get(r.is(http.StatusSeeOther).location()).is(http.StatusOK)
}

func (r response) find(selector string) *goquery.Selection {
	document, err := goquery.NewDocumentFromReader(strings.NewReader(r.Body.String()))
	require.NoError(r.c.s.t, err)
	return document.Find(selector)
}

func (r response) texts(selector string) []string {
	return r.find(selector).Map(func(_ int, node *goquery.Selection) string { return strings.Join(strings.Fields(node.Text()), " ") })
}

func (r response) text(selector string) string { return strings.Join(r.texts(selector), " | ") }

func (r response) attributes(selector, name string) []string {
	return r.find(selector).Map(func(_ int, node *goquery.Selection) string { return node.AttrOr(name, "") })
}

// ids are the keys of a list's rows, such as "3 1 2".
func (r response) ids() string {
	r.c.s.t.Helper()
	return strings.Join(r.is(http.StatusOK).attributes("tbody tr", "data-id"), " ")
}

// form is what a browser would post for the page's form.
func (r response) form() url.Values {
	form := url.Values{}
	for _, node := range r.find("main form [name]").Not("button, [type=checkbox]:not([checked]), [name=anchor]").EachIter() {
		value := node.AttrOr("value", "")
		switch goquery.NodeName(node) {
		case "select":
			value = node.Find("[selected]").AttrOr("value", "")
		case "textarea":
			value = strings.ReplaceAll(node.Text(), "\n", "\r\n")
		}
		form.Add(node.AttrOr("name", ""), value)
	}
	return form
}

// problems are a refused form's messages, by the name of the input that each stands beside.
func (r response) problems() map[string]string {
	r.c.s.t.Helper()
	found := map[string]string{}
	for _, node := range r.is(http.StatusUnprocessableEntity).find(".field:has(.problem)").EachIter() {
		found[node.Find("[name]").AttrOr("name", "")] = node.Find(".problem").Text()
	}
	return found
}
