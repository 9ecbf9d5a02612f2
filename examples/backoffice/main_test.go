package main

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
)

// whileRunning starts the program, and calls visit with the last word of each
// line that it printed, by the line's first.
func whileRunning(t *testing.T, dialector gorm.Dialector, visit func(printed map[string]string)) {
	ctx, stop := context.WithCancel(t.Context())
	output, out := io.Pipe()
	ended := make(chan error, 1)
	go func() {
		ended <- run(ctx, "127.0.0.1:0", dialector, out)
		out.Close()
	}()
	defer func() {
		stop()
		require.NoError(t, <-ended)
	}()
	printed := map[string]string{}
	for lines := bufio.NewScanner(output); printed["Admin:"] == "" && lines.Scan(); {
		words := strings.Fields(lines.Text())
		printed[words[0]] = words[len(words)-1]
	}
	visit(printed)
}

func TestASecondStartKeepsTheDataAndPrintsNoPasswords(t *testing.T) {
	onEachDialector(t, func(t *testing.T, open func() gorm.Dialector) {
		jar, err := cookiejar.New(nil)
		require.NoError(t, err)
		browser := http.Client{Jar: jar}
		post := func(target string, form url.Values) string {
			response, err := browser.PostForm(target, form)
			require.NoError(t, err)
			defer response.Body.Close()
			require.Equal(t, http.StatusOK, response.StatusCode)
			page, err := io.ReadAll(response.Body)
			require.NoError(t, err)
			return string(page)
		}

		login := url.Values{"name": {"admin"}}
		whileRunning(t, open(), func(printed map[string]string) {
			for _, role := range roles {
				require.Len(t, printed[role.Name], 26)
			}
			login.Set("password", printed["admin"])
			post(printed["Site:"]+"login", login)
			post(printed["Admin:"]+"section/2/edit", url.Values{"Name.en": {"Orchard"}})
		})
		whileRunning(t, open(), func(printed map[string]string) {
			require.Len(t, printed, 2)
			page := post(printed["Site:"]+"login?next=/admin/section/list", login)
			require.Contains(t, page, "Orchard")
			require.Contains(t, page, "3 sections")
		})
	})
}
