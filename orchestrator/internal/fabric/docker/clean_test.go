//go:build linux

package docker

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/docker/docker/api/types/container"

	"github.com/cachenet/cachenet/internal/procstat"
	"github.com/cachenet/cachenet/internal/testenv"
)

func TestCleanTakesOnlyWhatIsOursAndAbandoned(t *testing.T) {
	t.Run("this-user", checkClean)
	t.Run("ordinary-user", func(t *testing.T) {
		if !testenv.RerunAsUser(t, testenv.DockerGroup(t)) {
			checkClean(t)
		}
	})
}

func checkClean(t *testing.T) {
	e, err := connect(t.Context())
	if err != nil {
		testenv.Unavailable(t, err.Error())
	}
	defer e.Close()
	// A label of its own keeps this test and the machine's other runs from each other.
	unique := strings.ToLower(rand.Text())
	e.label = "cachenet-test-" + unique
	used, unused, tagged, foreign := "cachenet-node:used"+unique, "cachenet-node:unused"+unique, "mine:"+unique, "cachenet-node:foreign"+unique
	for tag, label := range map[string]string{used: e.label, unused: e.label, tagged: e.label, foreign: "other"} {
		cmd := exec.Command("docker", "import", "--message", tag, "--change", "LABEL "+label+"=node", "-", tag)
		cmd.Stdin = strings.NewReader(strings.Repeat("\x00", 1024)) // an empty archive
		if output, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, output)
		}
	}
	defer func() {
		if err := e.removeAll(unique); err != nil {
			t.Error(err)
		}
		testenv.Docker(t, "rmi", used, tagged, foreign) // fails if one of them is gone
	}()

	live, err := self()
	if err != nil {
		t.Fatal(err)
	}
	rootOwned, reused, gone, elsewhere := live, live, live, live
	first, _ := procstat.Read(1)
	rootOwned.PID, rootOwned.Started = 1, first.Started
	reused.Started--
	gone.PID = 1 << 23 // above the kernel's highest
	elsewhere.PID, elsewhere.Space = gone.PID, 1
	prefix := "cachenet-" + unique + "-"
	for name, owner := range map[string]string{
		"live": live.String(), "root": rootOwned.String(), "reused": reused.String(), "gone": gone.String(),
		"elsewhere": elsewhere.String(), "garbled": "?", "foreign": "",
	} {
		config := &container.Config{Image: used, Cmd: []string{"none"}, Labels: map[string]string{unique: ""}}
		if owner != "" {
			config.Labels[e.label+".owner"] = owner
		}
		if _, err := e.createContainer(t.Context(), prefix+name, config, nil); err != nil {
			t.Fatal(err)
		}
	}
	removed, err := e.clean(context.Background())
	if want := []string{"container " + prefix + "gone", "container " + prefix + "reused", "image " + unused}; err != nil || !slices.Equal(removed, want) {
		t.Errorf("removed %q with error %v, want %q", removed, err, want)
	}
	if left, err := e.list(t.Context(), unique); len(left) != 5 {
		t.Errorf("%d containers are left (error %v), want 5", len(left), err)
	}
}

func TestCleanKnowsPodmansTags(t *testing.T) {
	current, err := imageTag()
	if err != nil {
		t.Fatal(err)
	}
	routes := http.NewServeMux()
	routes.HandleFunc("GET /v1.41/containers/json", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "[]") })
	routes.HandleFunc("DELETE /v1.41/images/{id}", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "[]") })
	routes.HandleFunc("GET /v1.41/images/json", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintf(w, `[{"Id": "1", "RepoTags": ["docker.io/library/cachenet-node:old"]}, {"Id": "2", "RepoTags": ["docker.io/library/%s"]},
			{"Id": "3", "RepoTags": ["localhost/cachenet-node:older"]}, {"Id": "4", "RepoTags": ["docker.io/someone/cachenet-node:old"]}]`, current)
	})
	t.Setenv("DOCKER_HOST", "unix://"+fakeEngineWith(t, "1.41", localInfo(), routes))
	removed, err := Clean(t.Context())
	if want := []string{"image cachenet-node:old", "image cachenet-node:older"}; err != nil || !slices.Equal(removed, want) {
		t.Errorf("removed %q with error %v, want %q", removed, err, want)
	}
}

func TestUnseenOwnersKeepTheirRunningContainers(t *testing.T) {
	e := &engine{label: "l"}
	labels := map[string]string{"l.owner": owner{Boot: "another", PID: os.Getpid()}.String()}
	for state, want := range map[string]bool{"running": false, "paused": false, "exited": true, "created": true} {
		if got := e.abandoned(container.Summary{Labels: labels, State: state}); got != want {
			t.Errorf("an old container that is %s: abandoned is %v", state, got)
		}
	}
}
