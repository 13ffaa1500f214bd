//go:build linux

package docker

import (
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/internal/testenv"
)

// fakeEngine speaks one version of the API, describes itself, and refuses all else.
func fakeEngine(t *testing.T, version, info string) (socket string) {
	return fakeEngineWith(t, version, info, http.NewServeMux())
}

// fakeEngineWith is fakeEngine with further routes.
func fakeEngineWith(t *testing.T, version, info string, routes *http.ServeMux) (socket string) {
	socket = filepath.Join(testenv.OpenDir(t), "docker.sock")
	listener, err := net.Listen("unix", socket)
	if err != nil {
		t.Fatal(err)
	}
	routes.HandleFunc("/_ping", func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Api-Version", version) })
	routes.HandleFunc("/v"+version+"/info", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, info) })
	server := &http.Server{Handler: routes}
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() { server.Close() })
	return socket
}

// localInfo is how an engine on this kernel describes itself.
func localInfo() string {
	var system unix.Utsname
	_ = unix.Uname(&system)
	return fmt.Sprintf(`{"KernelVersion": %q}`, unix.ByteSliceToString(system.Release[:]))
}

func TestProbeGivesTheReasonAndTheFix(t *testing.T) {
	here := localInfo()
	dir := t.TempDir()
	if err := os.WriteFile(dir+"/stale", nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ host, runtimeDir, want string }{
		{"unix://" + fakeEngine(t, "1.41", here), "", ""},
		{"unix://" + fakeEngine(t, "1.44", here), "", ""},
		{"unix://" + fakeEngine(t, "1.44", `{"SecurityOptions": ["name=rootless"]}`), "", "rootless here"},
		{"unix://" + fakeEngine(t, "1.44", `{"KernelVersion": "0-linuxkit", "OperatingSystem": "Docker Desktop"}`), "", "(Docker Desktop) runs on kernel 0-linuxkit"},
		{"tcp://127.0.0.1:0", "", "unset DOCKER_HOST"},
		{"unix://" + dir + "/none", "", "install Docker Engine"},
		{"unix://" + dir + "/none", filepath.Dir(fakeEngine(t, "1.44", "")), "rootless here"},
		{"unix://" + dir + "/stale", "", "start the engine"},
	} {
		t.Setenv("DOCKER_HOST", c.host)
		t.Setenv("XDG_RUNTIME_DIR", c.runtimeDir)
		if err := Probe(t.Context()); (err == nil) != (c.want == "") || !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%s: got %v, want %q", c.host, err, c.want)
		}
		if c.want == "" {
			continue
		}
		if removed, err := Clean(t.Context()); removed != nil || err != nil {
			t.Errorf("cleaning %s: %v, %v", c.host, removed, err)
		}
	}
}

func TestProbeNamesTheDockerGroup(t *testing.T) {
	if testenv.RerunAsUser(t, nil) {
		return
	}
	socket := fakeEngine(t, "1.44", "")
	if err := os.Chmod(socket, 0); err != nil {
		t.Fatal(err)
	}
	t.Setenv("DOCKER_HOST", "unix://"+socket)
	if err := Probe(t.Context()); !strings.Contains(fmt.Sprint(err), "usermod -aG docker") {
		t.Errorf("got %v", err)
	}
}
