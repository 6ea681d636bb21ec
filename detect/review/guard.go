package review

import (
	"crypto/subtle"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// guard passes on the requests of the page itself, without the token at the start of their paths.
func (s *Server) guard(next http.Handler) http.Handler {
	next = http.StripPrefix("/"+s.token, next)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, value := range map[string]string{
			"Cache-Control":                "no-store",
			"Content-Security-Policy":      "frame-ancestors 'none'",
			"Cross-Origin-Resource-Policy": "same-origin",
			"Referrer-Policy":              "same-origin", // with none at all, a browser would hide our own Origin too
			"X-Content-Type-Options":       "nosniff",
		} {
			w.Header().Set(name, value)
		}
		token, _, hasSlash := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
		// The port is not checked, as an SSH tunnel may start at any.
		host := (&url.URL{Host: r.Host}).Hostname()
		switch {
		case host != "127.0.0.1" && host != "localhost":
			http.Error(w, "This server answers only to 127.0.0.1 and localhost.", http.StatusForbidden)
		case !slices.Contains([]string{"", "http://" + r.Host}, r.Header.Get("Origin")),
			!slices.Contains([]string{"", "none", "same-origin"}, r.Header.Get("Sec-Fetch-Site")):
			http.Error(w, "This server takes no request from another site. Paste its address into the address bar.", http.StatusForbidden)
		case subtle.ConstantTimeCompare([]byte(token), []byte(s.token)) != 1:
			http.Error(w, "This is not the address of the running review. Open the one that was printed last.", http.StatusForbidden)
		case !hasSlash:
			http.Redirect(w, r, r.URL.Path+"/", http.StatusFound)
		default:
			next.ServeHTTP(w, r)
		}
	})
}
