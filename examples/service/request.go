package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/translatable"
)

// maxBody is the most bytes that a request's body may have.
const maxBody = 64 << 10

// request is one tenant's.
type request struct {
	*http.Request
	tenant uint32
	// id is the article in the path, if there is one.
	id uint
	// db sees only the tenant's rows, in the locale of ?locale=.
	db *gorm.DB
}

type reply struct {
	status   int
	body     any
	location string
}

type handler func(request) (reply, error)

func (h handler) on(db *gorm.DB) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		r.Body = http.MaxBytesReader(w, r.Body, maxBody)
		answer, err := h.call(db, r)
		if err != nil {
			answer = replyTo(err)
		}
		if answer.location != "" {
			w.Header().Set("Location", answer.location)
		}
		if answer.body == nil {
			w.WriteHeader(answer.status)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(answer.status)
		_ = json.NewEncoder(w).Encode(answer.body) // The client has gone.
	}
}

// call trusts the path for the tenant. A real service takes it from the login.
func (h handler) call(db *gorm.DB, r *http.Request) (reply, error) {
	tenant, tenantErr := strconv.ParseUint(r.PathValue("tenant"), 10, 31)
	id, idErr := strconv.ParseUint(cmp.Or(r.PathValue("id"), "1"), 10, 31)
	// To GORM, a key of 0 is no condition at all.
	if tenantErr != nil || idErr != nil || id == 0 {
		return reply{}, gorm.ErrRecordNotFound
	}
	ctx := translatable.WithLocale(r.Context(), r.URL.Query().Get("locale"))
	return h(request{r, uint32(tenant), uint(id), db.Where("tenant_id = ?", tenant).WithContext(ctx)})
}

// link returns the path of something of the tenant's, with the request's query.
func (r request) link(kind, name string) string {
	return (&url.URL{Path: fmt.Sprintf("/tenants/%d/%s/%s", r.tenant, kind, name), RawQuery: r.URL.RawQuery}).String()
}

// decode reads the body, which must be one JSON object, and checks it.
func (r request) decode(body interface{ check() error }) error {
	data, err := io.ReadAll(r.Body)
	if err != nil {
		return errors.Join(err, badField("", "the body cannot be read"))
	}
	var fields map[string]json.RawMessage
	if json.Unmarshal(data, &fields) != nil {
		return badField("", "the body must be one JSON object")
	}
	// Field by field, as not every error of the decoder names its own.
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		one, _ := json.Marshal(map[string]json.RawMessage{name: fields[name]}) // It has just been parsed.
		decoder := json.NewDecoder(bytes.NewReader(one))
		if decoder.DisallowUnknownFields(); decoder.Decode(body) != nil {
			return badField(name, "is unknown, or of the wrong type")
		}
	}
	return body.check()
}
