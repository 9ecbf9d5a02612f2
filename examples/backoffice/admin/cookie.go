package admin

import (
	"encoding/base64"
	"net/http"
	"time"
)

// cookie returns "" for one that is missing or malformed.
func cookie(r *http.Request, name string) string {
	found, err := r.Cookie(name)
	if err != nil {
		return ""
	}
	value, err := base64.RawURLEncoding.DecodeString(found.Value)
	if err != nil {
		return ""
	}
	return string(value)
}

// takeCookie is cookie for one that is meant for a single page.
func takeCookie(w http.ResponseWriter, r *http.Request, name string) string {
	value := cookie(r, name)
	if value != "" {
		clearCookie(w, r, name)
	}
	return value
}

func setCookie(w http.ResponseWriter, r *http.Request, name, value string, lifetime time.Duration) {
	http.SetCookie(w, &http.Cookie{
		Name:     name,
		Value:    base64.RawURLEncoding.EncodeToString([]byte(value)),
		Path:     "/",
		MaxAge:   int(lifetime.Seconds()),
		HttpOnly: true,
		SameSite: http.SameSiteLaxMode,
		Secure:   r.TLS != nil || r.Header.Get("X-Forwarded-Proto") == "https",
	})
}

func clearCookie(w http.ResponseWriter, r *http.Request, name string) {
	setCookie(w, r, name, "", -time.Second)
}
