package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// eachDatabase runs a test on an empty database, of each kind that has migrations.
func eachDatabase(t *testing.T, test func(t *testing.T, db *dbtest.DB)) {
	t.Helper()
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.MySQL {
			t.Skip("the service has no migrations for MySQL")
		}
		test(t, db)
	})
}

func connect(t *testing.T, db *dbtest.DB) *gorm.DB {
	t.Helper()
	dsn := db.DSN
	if db.Server == dbtest.SQLite {
		dsn, _, _ = strings.Cut(dsn, "?")
	}
	opened, err := open(dsn)
	require.NoError(t, err)
	pool, err := opened.DB()
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, pool.Close()) })
	return opened
}

func migrateTo(t *testing.T, db *gorm.DB, version int64) {
	t.Helper()
	provider, err := migrations(db)
	require.NoError(t, err)
	_, err = provider.UpTo(t.Context(), version)
	require.NoError(t, err)
}

// client calls the service, which on PostgreSQL has a role that cannot change the schema.
type client struct {
	t      *testing.T
	server *httptest.Server
}

func start(t *testing.T, db *dbtest.DB) client {
	t.Helper()
	migrateTo(t, connect(t, db), math.MaxInt64)
	if db.Server == dbtest.Postgres {
		db = db.AsWriter()
		require.Error(t, db.Exec("CREATE TABLE probe (id int)").Error)
	}
	running := connect(t, db)
	require.NoError(t, check(running))
	server := httptest.NewServer(routes(running))
	t.Cleanup(server.Close)
	server.Client().CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return client{t, server}
}

type answer struct {
	status         int
	body, location string
}

func (c client) do(method, path, body string) answer {
	request, err := http.NewRequestWithContext(c.t.Context(), method, c.server.URL+path, strings.NewReader(body))
	require.NoError(c.t, err)
	response, err := c.server.Client().Do(request)
	require.NoError(c.t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	require.NoError(c.t, err)
	return answer{response.StatusCode, string(text), response.Header.Get("Location")}
}

func (c client) want(status int, method, path, body string) answer {
	c.t.Helper()
	a := c.do(method, path, body)
	require.Equal(c.t, status, a.status, "%s %s: %s", method, path, a.body)
	return a
}

// slugs lists a tenant's articles, and checks that their positions have no gap.
func (c client) slugs(path string) (slugs []string) {
	c.t.Helper()
	var articles []Article
	require.NoError(c.t, json.Unmarshal([]byte(c.want(200, "GET", path, "").body), &articles))
	for i, article := range articles {
		assert.Equal(c.t, i, article.Position.Int())
		slugs = append(slugs, article.Slug)
	}
	return slugs
}

func TestTheMigrationsAreWhatTheBehaviorsWant(t *testing.T) {
	eachDatabase(t, func(t *testing.T, db *dbtest.DB) {
		opened := connect(t, db)
		migrateTo(t, opened, 1)
		require.ErrorIs(t, serve(t.Context(), opened, "127.0.0.1:0"), sortable.ErrSchema)
		wanted, err := nextMigration(opened)
		require.NoError(t, err)
		written, err := migrationFiles.ReadFile("migrations/" + db.Server + "/00002_behaviors.sql")
		require.NoError(t, err)
		require.Equal(t, wanted, string(written))

		migrateTo(t, opened, math.MaxInt64)
		require.NoError(t, check(opened))
	})
}

func TestAnArticlesLife(t *testing.T) {
	eachDatabase(t, func(t *testing.T, db *dbtest.DB) {
		c := start(t, db)
		const all = "/tenants/1/articles"
		size := c.want(201, "POST", all, `{"title": "Size", "titles": {"de": "Größe"}}`).location
		other := c.want(201, "POST", all, `{"title": "Size", "position": 0}`).location
		assert.Contains(t, c.want(201, "POST", "/tenants/2/articles", `{"title": "Size"}`).body, `"slug":"size"`)
		assert.Equal(t, []string{"groesse", "size-1"}, c.slugs(all+"?locale=de"))

		stale := c.want(200, "GET", size, "").body
		c.want(200, "POST", other+"/move", `{"position": 0}`)
		edited := c.want(200, "PUT", size, strings.NewReplacer(`"Size"`, `"Colour"`, `"draft"`, `"published"`).Replace(stale))
		assert.NotContains(t, edited.body, `"published_at":null`)
		assert.Equal(t, []string{"size-1", "colour"}, c.slugs(all))
		c.want(200, "PUT", other+"?locale=fr", `{"title": "Taille"}`)
		assert.Equal(t, []string{"taille", "colour"}, c.slugs(all+"?locale=fr"))
		assert.Equal(t, "/tenants/1/slugs/groesse?locale=de", c.want(301, "GET", "/tenants/1/slugs/size?locale=de", "").location)
		c.want(200, "GET", "/tenants/1/slugs/colour", "")

		c.want(204, "DELETE", other, "")
		c.want(404, "PUT", other, `{"title": "Gone"}`)
		assert.Equal(t, []string{"colour"}, c.slugs(all))
		for _, missing := range []string{strings.Replace(size, "/1/", "/2/", 1), all + "/0", all + "/x", all + "/99999999999999999999"} {
			c.want(404, "GET", missing, "")
			c.want(404, "PUT", missing, `{"title": "Theirs"}`)
			c.want(404, "POST", missing+"/move", `{"position": 0}`)
			c.want(404, "POST", missing+"/restore", "")
			c.want(404, "DELETE", missing, "")
		}
		c.want(200, "POST", other+"/restore", "")
		assert.Equal(t, []string{"size-1", "colour"}, c.slugs(all))
	})
}

func TestABadRequestNamesItsField(t *testing.T) {
	eachDatabase(t, func(t *testing.T, db *dbtest.DB) {
		c := start(t, db)
		const all = "/tenants/1/articles"
		for body, field := range map[string]string{
			`{}`: "title", `null`: "title", `{"title": 7}`: "title", `{"title": "a\u0000"}`: "title",
			`{"title": "` + strings.Repeat("é", 201) + `"}`: "title",
			`{"title": "A", "status": "gone"}`:              "status",
			`{"title": "A", "position": "top"}`:             "position",
			`{"title": "A", "created_at": "today"}`:         "created_at",
			`{"title": "A", "tilte": "B"}`:                  "tilte",
			`{"title": "A", "titles": {"xx": "B"}}`:         "titles",
			`{"title": "A", "titles": {"de": " "}}`:         "titles.de",
		} {
			assert.Contains(t, c.want(400, "POST", all, body).body, `"field":"`+field+`"`, body)
		}
		for _, body := range []string{"", "[]", `{"title": "A"} {}`} {
			assert.Contains(t, c.want(400, "POST", all, body).body, "one JSON object")
		}
		assert.Contains(t, c.want(400, "POST", all+"?locale=es", `{"title": "A"}`).body, `"field":"locale"`)
		assert.Contains(t, c.want(400, "GET", all+"?locale=-", "").body, `"field":"locale"`)
		assert.Contains(t, c.want(400, "GET", all+"?offset=-1", "").body, `"field":"offset"`)
		assert.Contains(t, c.want(400, "POST", all+"/1/move", "{}").body, `"field":"position"`)
		assert.Contains(t, c.want(413, "POST", all, `{"title": "A"}`+strings.Repeat(" ", maxBody)).body, "65536")
		assert.Empty(t, c.slugs(all))
	})
}

func TestEightClientsGetNoError(t *testing.T) {
	t.Parallel()
	for _, tenants := range []int{8, 1} {
		t.Run(fmt.Sprint(tenants, " tenants"), func(t *testing.T) {
			eachDatabase(t, func(t *testing.T, db *dbtest.DB) {
				c := start(t, db)
				const clients, rounds = 8, 6
				path := func(client int) string { return fmt.Sprintf("/tenants/%d/articles", 1+client%tenants) }
				dbtest.Writers(t, clients, func(client int) error {
					for range rounds {
						created := c.do("POST", path(client), `{"title": "Size", "titles": {"de": "Größe", "fr": "Taille"}}`)
						for _, a := range []answer{
							created,
							c.do("PUT", created.location, `{"title": "Taille", "status": "published", "titles": {"fr": "Size"}}`),
							c.do("POST", created.location+"/move", `{"position": 0}`),
							c.do("DELETE", created.location, ""),
							c.do("POST", created.location+"/restore", ""),
						} {
							if a.status >= 300 {
								return fmt.Errorf("client %d: %+v", client, a)
							}
						}
					}
					return nil
				})
				for tenant := range tenants {
					slugs := c.slugs(path(tenant))
					slices.Sort(slugs)
					assert.Len(t, slices.Compact(slugs), clients*rounds/tenants)
				}
			})
		})
	}
}
