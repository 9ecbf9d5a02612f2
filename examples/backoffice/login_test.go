package main

import (
	"encoding/base64"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/crypto/bcrypt"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/admin"
)

func TestAWrongLoginDoesNotTellWhichPartIsWrong(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		for _, form := range []string{
			"name=admin&password=" + s.passwords["reader"], "name=nobody&password=" + s.passwords["admin"], "name=admin", "",
			"name=" + strings.Repeat("a", 5000) + "&password=" + strings.Repeat("a", 5000),
		} {
			page := s.visitor().post("/login", form).is(http.StatusUnauthorized)
			require.Equal(t, "The name or the password is wrong.", page.text("[role=alert]"))
			require.Empty(t, page.Result().Cookies())
		}
	})
}

func TestPasswordsAndTokensAreStoredAsHashes(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		var account admin.Account
		require.NoError(t, s.DB.Take(&account, "name = 'editor'").Error)
		require.NoError(t, bcrypt.CompareHashAndPassword(account.PasswordHash, []byte(s.passwords["editor"])))

		s.as("editor")
		var stored string
		require.NoError(t, s.DB.Raw("SELECT token_hash FROM backoffice_sessions").Scan(&stored).Error)
		require.Len(t, stored, 64)
		copied := s.visitor()
		copied.cookies["backoffice_session"] = base64.RawURLEncoding.EncodeToString([]byte(stored))
		copied.get("/admin/tag/list").is(http.StatusSeeOther)
	})
}

func TestTheSessionCookieIsGuarded(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		form := "name=reader&password=" + s.passwords["reader"]
		require.Regexp(t, `^backoffice_session=[\w-]{35}; Path=/; Max-Age=43200; HttpOnly; SameSite=Lax$`, s.visitor().post("/login", form).Header().Get("Set-Cookie"))
		require.True(t, s.visitor().post("https://example.com/login", form).Result().Cookies()[0].Secure)
		proxied := postRequest("/login", strings.NewReader(form))
		proxied.Header.Set("X-Forwarded-Proto", "https")
		require.True(t, s.visitor().send(proxied).Result().Cookies()[0].Secure)
	})
}

func TestASessionEndsWithLogoutANewLoginOrItsTime(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		for name, end := range map[string]func(c *client){
			"logout": func(c *client) { require.Equal(t, "/login", c.post("/logout", "").location()) },
			"login":  func(c *client) { c.post("/login", "name=admin&password="+s.passwords["admin"]).is(http.StatusSeeOther) },
			"time":   func(*client) { s.advance(time.Second) },
		} {
			c := s.as("reader")
			old := &client{s, maps.Clone(c.cookies)}
			c.get("/logout").is(http.StatusMethodNotAllowed)
			s.advance(12*time.Hour - time.Second)
			old.get("/admin/tag/list").is(http.StatusOK)
			end(c)
			require.Equal(t, "/login?next=%2Fadmin%2Ftag%2Flist", old.get("/admin/tag/list").location(), name)
		}
	})
}

func TestLoginLeadsOnWithinTheAdminOnly(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		for next, want := range map[string]string{
			"/admin/tag/list?lang=de":           "/admin/tag/list?lang=de",
			"/admin/?lang=de":                   "/admin/?lang=de",
			"":                                  "/admin/",
			"https://example.org/admin/x":       "/admin/",
			"//example.org/admin/x":             "/admin/",
			`/\example.org`:                     "/admin/",
			`/admin/../\example.org`:            "/admin/",
			"/admin/%2e%2e//example.org":        "/admin/",
			"/admin/x\r\nSet-Cookie: planted=1": "/admin/",
		} {
			got := s.visitor().post("/login?next="+url.QueryEscape(next), "name=reader&password="+s.passwords["reader"])
			require.Equal(t, want, got.is(http.StatusSeeOther).location(), next)
		}
	})
}

func (s *testSite) logInFrom(address, name, password string) response {
	r := postRequest("/login", strings.NewReader("name="+name+"&password="+password))
	r.RemoteAddr = address
	return s.visitor().send(r)
}

func TestWrongLoginsAreThrottled(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		const here, elsewhere = "192.0.2.1:1000", "192.0.2.2:1000"
		for _, name := range []string{"admin", "nobody"} {
			for port := range 5 {
				s.logInFrom(fmt.Sprint("192.0.2.1:", port), name, "guess").is(http.StatusUnauthorized)
			}
			page := s.logInFrom(here, name, s.passwords["admin"]).is(http.StatusTooManyRequests)
			require.Equal(t, "There were too many wrong logins. Try again in 15 minutes.", page.text("[role=alert]"))
			require.Equal(t, "900", page.Header().Get("Retry-After"))
			require.Empty(t, page.Result().Cookies())
		}
		s.logInFrom(here, "editor", s.passwords["editor"]).is(http.StatusSeeOther)
		s.logInFrom(elsewhere, "admin", s.passwords["admin"]).is(http.StatusSeeOther)
		s.advance(15*time.Minute - time.Second)
		s.logInFrom(here, "admin", s.passwords["admin"]).is(http.StatusTooManyRequests)
		s.advance(time.Second)

		for i := range 50 {
			s.logInFrom(here, "admin", s.passwords["admin"]).is(http.StatusSeeOther)
			s.logInFrom(here, fmt.Sprint("name", i), "guess").is(http.StatusUnauthorized)
		}
		s.logInFrom(here, "another", "guess").is(http.StatusTooManyRequests)
	})
}

func TestLoginsAtOnceGetNoMoreGuesses(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		forms := slices.Repeat([]url.Values{{"name": {"admin"}, "password": {"guess"}}}, 8)
		require.Equal(t, map[int]int{http.StatusUnauthorized: 5, http.StatusTooManyRequests: 3}, s.atOnce("/login", forms))
	})
}
