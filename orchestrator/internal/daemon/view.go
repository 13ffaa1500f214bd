package daemon

// This file serves the live page of `cachenet view`, whose files are in the folder page. monitor.go
// gathers what the page shows.

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"embed"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/url"
	"path"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/lab"
)

//go:embed page
var pageFiles embed.FS

// viewer keeps the lab's one live page. The zero value serves none.
type viewer struct {
	mu      sync.Mutex
	address string
	port    int
	stop    func()
}

// view returns the address of the live page, and starts to serve it if need be. A port of 0 is any.
func (d *daemon) view(port int) (address string, err error) {
	v := &d.viewer
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.stop != nil && (port == 0 || port == v.port) {
		return v.address, nil
	}
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
	if err != nil && port != 0 {
		return "", badinput.Key("--port", "%w; choose another, or leave it out", err)
	} else if err != nil {
		return "", err
	}
	if v.stop != nil {
		v.stop()
	}
	ctx, cancel := context.WithCancel(d.life)
	m, token := newMonitor(d), rand.Text()
	server := &http.Server{
		Handler: guard(token, m.routes()), ReadHeaderTimeout: time.Minute, IdleTimeout: time.Minute,
		BaseContext: func(net.Listener) context.Context { return ctx },
		ErrorLog:    log.New(io.Discard, "", 0), // The lab's log is for why it ended.
	}
	go func() { _ = server.Serve(listener) }() // It returns when it is closed.
	go m.watch(ctx)
	v.stop = sync.OnceFunc(func() {
		cancel()
		_, _ = server.Close(), listener.Close()
	})
	context.AfterFunc(ctx, v.stop)
	v.port, v.address = listener.Addr().(*net.TCPAddr).Port, fmt.Sprintf("http://%s/%s/", listener.Addr(), token)
	return v.address, nil
}

// close stops serving the page, so that its address is no longer valid.
func (v *viewer) close() {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.stop != nil {
		v.stop()
	}
	v.stop = nil
}

// guard passes on only the requests of the lab's owner, from the page itself or from no page.
// Any user of the machine can connect to the port, and any web page can make a browser do so.
func guard(token string, next http.Handler) http.Handler {
	next = http.StripPrefix("/"+token, next)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'")
		h.Set("Referrer-Policy", "same-origin")
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Cache-Control", "no-store")
		given, _, slashed := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
		// The port is not checked, since a tunnel may change it.
		host, origin, site := (&url.URL{Host: r.Host}).Hostname(), r.Header.Get("Origin"), r.Header.Get("Sec-Fetch-Site")
		switch {
		case host != "127.0.0.1" && host != "localhost" && host != "::1":
			http.Error(w, "This page is served only as 127.0.0.1 or localhost.", http.StatusForbidden)
		case origin != "" && origin != "http://"+r.Host, site != "" && site != "same-origin" && site != "none":
			http.Error(w, "This page cannot be reached from another. Paste its address into the address bar.", http.StatusForbidden)
		case subtle.ConstantTimeCompare([]byte(given), []byte(token)) != 1:
			http.Error(w, "Use the whole address that `cachenet view LAB` prints.", http.StatusForbidden)
		case !slashed:
			http.Redirect(w, r, "/"+token+"/", http.StatusFound)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func (m *monitor) routes() http.Handler {
	mux := http.NewServeMux()
	for pattern, file := range map[string]string{"GET /{$}": "view.html", "GET /view.css": "view.css", "GET /view.js": "view.js", "GET /map.js": "map.js", "GET /charts.js": "charts.js", "GET /dom.js": "dom.js"} {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			http.ServeFileFS(w, r, pageFiles, path.Join("page", file))
		})
	}
	mux.Handle("GET /network", answerWith(m.daemon, func(*http.Request) (*pageNetwork, error) { return m.describeNetwork(), nil }))
	mux.Handle("GET /state", answerWith(m.daemon, func(r *http.Request) (*pageState, error) { return m.state(r.Context()) }))
	mux.Handle("GET /cache", answerWith(m.daemon, func(r *http.Request) (*pageCache, error) { return m.cache(r.Context(), r.URL.Query().Get("router")) }))
	mux.Handle("POST /command", answerWith(m.daemon, m.command))
	return mux
}

// answerWith sends a function's result as JSON, or its error as text.
func answerWith[T pageNetwork | pageState | pageCache](d *daemon, answer func(*http.Request) (*T, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if !d.calls.TryRLock() {
			http.Error(w, "the lab has ended", http.StatusServiceUnavailable)
			return
		}
		defer d.calls.RUnlock()
		switch result, err := answer(r); {
		case badinput.Is(err):
			http.Error(w, err.Error(), http.StatusBadRequest)
		case err != nil:
			http.Error(w, err.Error(), http.StatusInternalServerError)
		default:
			w.Header().Set("Content-Type", "application/json")
			_ = json.NewEncoder(w).Encode(result) // a page that has left needs no answer
		}
	}
}

// command carries out one of the page's four controls, and returns the state after it. The other
// commands, exec above all, cannot be reached from the page.
func (m *monitor) command(r *http.Request) (*pageState, error) {
	var c struct {
		Op                                lab.Op
		Node, Peer, State, Object, Policy string
	}
	if err := json.NewDecoder(io.LimitReader(r.Body, 1<<20)).Decode(&c); err != nil {
		return nil, badinput.Errorf("the command cannot be read: %w", err)
	}
	if c.Op != lab.OpGet && c.Op != lab.OpLink && c.Op != lab.OpPolicy && c.Op != lab.OpStart {
		return nil, badinput.Errorf("the page has no command %.80q; it has get, link, policy and start", c.Op)
	}
	request := lab.Request{Op: c.Op, Node: c.Node, Peer: c.Peer, Object: c.Object, Policy: c.Policy, Change: lab.LinkChange{State: c.State}}
	if _, err := m.obey(r.Context(), &call{Request: request}); err != nil {
		return nil, err
	}
	if err := m.read(r.Context(), false); err != nil {
		return nil, err
	}
	return m.state(r.Context())
}
