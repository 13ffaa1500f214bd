//go:build linux

package docker

// This file makes the few requests of the Engine API that cachenet needs. Docker's own client is not used,
// because its packages compile regular expressions as the program starts, which every node would pay for.

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"

	"github.com/docker/docker/api/types/container"
	"github.com/docker/docker/api/types/versions"
)

// The version of the API that is assumed of an engine that names none, and the newest that is asked for.
const oldestAPI, newestAPI = "1.24", "1.51"

// client talks to the engine at a socket.
type client struct {
	socket    string
	transport *http.Transport
	// prefix names the API's version at the start of a path.
	prefix string
}

func newClient(socket string) *client {
	dial := func(ctx context.Context, _, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, "unix", socket)
	}
	return &client{socket: socket, transport: &http.Transport{DialContext: dial, DisableCompression: true, MaxIdleConnsPerHost: 6}}
}

func (c *client) Close() { c.transport.CloseIdleConnections() }

// refusal is an answer of the engine that reports a failure.
type refusal struct {
	status  int
	Message string
}

func (r *refusal) Error() string { return "the engine answered: " + r.Message }

func refusedWith(err error, status int) bool {
	r, ok := errors.AsType[*refusal](err)
	return ok && r.status == status
}

func isNotFound(err error) bool { return refusedWith(err, http.StatusNotFound) }
func isConflict(err error) bool { return refusedWith(err, http.StatusConflict) }

// send returns once the answer's header has come. The caller closes its body.
func (c *client) send(ctx context.Context, method, path string, header http.Header, body io.Reader) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, method, "http://docker"+path, body)
	if err != nil {
		return nil, err
	}
	if header != nil {
		request.Header = header
	}
	response, err := c.transport.RoundTrip(request)
	if err != nil || response.StatusCode < http.StatusBadRequest {
		return response, err
	}
	defer response.Body.Close()
	text, _ := io.ReadAll(io.LimitReader(response.Body, 1<<20)) // the status says enough without it
	r := &refusal{status: response.StatusCode}
	if json.Unmarshal(text, r) != nil || r.Message == "" {
		r.Message = cmp.Or(strings.TrimSpace(string(text)), response.Status)
	}
	return nil, r
}

// do makes a request whose answer holds nothing of use.
func (c *client) do(ctx context.Context, method, path string) error {
	response, err := c.send(ctx, method, c.prefix+path, nil, nil)
	if err != nil {
		return err
	}
	return response.Body.Close()
}

func get[T any](ctx context.Context, c *client, path string) (T, error) {
	return decode[T](c.send(ctx, http.MethodGet, c.prefix+path, nil, nil))
}

func decode[T any](response *http.Response, failure error) (answer T, err error) {
	if failure != nil {
		return answer, failure
	}
	defer response.Body.Close()
	err = json.NewDecoder(response.Body).Decode(&answer)
	return answer, err
}

// ping returns the newest version of the API that both sides know.
func (c *client) ping(ctx context.Context) (version string, err error) {
	response, err := c.send(ctx, http.MethodGet, "/_ping", nil, nil)
	if err != nil {
		return "", err
	}
	if version = cmp.Or(response.Header.Get("Api-Version"), oldestAPI); versions.GreaterThan(version, newestAPI) {
		version = newestAPI
	}
	return version, response.Body.Close()
}

// withLabel is the query that lists only what has a label: "key" or "key=value".
func withLabel(label string) string {
	filters, _ := json.Marshal(map[string]map[string]bool{"label": {label: true}}) // strings always encode
	return "filters=" + url.QueryEscape(string(filters))
}

func (c *client) createContainer(ctx context.Context, name string, config *container.Config, host *container.HostConfig) (id string, err error) {
	body, err := json.Marshal(container.CreateRequest{Config: config, HostConfig: host})
	if err != nil {
		return "", err
	}
	created, err := decode[container.CreateResponse](c.send(ctx, http.MethodPost, c.prefix+"/containers/create?name="+url.QueryEscape(name),
		http.Header{"Content-Type": {"application/json"}}, bytes.NewReader(body)))
	return created.ID, err
}

// streams connects to a container's standard streams. Its output and errors come as stdcopy reads them.
func (c *client) streams(ctx context.Context, id string) (io.ReadWriteCloser, error) {
	response, err := c.send(ctx, http.MethodPost, c.prefix+"/containers/"+id+"/attach?stream=1&stdin=1&stdout=1&stderr=1",
		http.Header{"Connection": {"Upgrade"}, "Upgrade": {"tcp"}, "Content-Type": {"text/plain"}}, nil)
	if err != nil {
		return nil, err
	}
	conn, upgraded := response.Body.(io.ReadWriteCloser)
	if !upgraded {
		response.Body.Close()
		return nil, fmt.Errorf("the engine answered %q, and gave no streams", response.Status)
	}
	return conn, nil
}

// nextExit returns once the engine watches a container. The channel gets the status of its next exit, or is
// closed without one.
func (c *client) nextExit(ctx context.Context, id string) <-chan int64 {
	status := make(chan int64, 1)
	response, err := c.send(ctx, http.MethodPost, c.prefix+"/containers/"+id+"/wait?condition=next-exit", nil, nil) //nolint:bodyclose // decode closes it
	go func() {
		defer close(status)
		if exit, err := decode[container.WaitResponse](response, err); err == nil {
			status <- exit.StatusCode
		}
	}()
	return status
}

// importImage makes an image of a tar archive. changes are lines of a Dockerfile.
func (c *client) importImage(ctx context.Context, tag string, archive io.Reader, changes ...string) error {
	query := url.Values{"fromSrc": {"-"}, "repo": {tag}, "changes": changes}
	response, err := c.send(ctx, http.MethodPost, c.prefix+"/images/create?"+query.Encode(), http.Header{"Content-Type": {"text/plain"}}, archive)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	// A late failure, such as a full disk, comes inside a reply that began as a success.
	for decoder := json.NewDecoder(response.Body); ; {
		var step struct{ ErrorDetail struct{ Message string } }
		switch err := decoder.Decode(&step); {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case step.ErrorDetail.Message != "":
			return errors.New(step.ErrorDetail.Message)
		}
	}
}
