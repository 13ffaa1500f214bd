package report

import (
	"context"
	"net/url"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"github.com/cachenet/cachenet/internal/testenv"
)

const (
	echartsCopy = "assets/echarts-5.6.0.min.js"
	echartsURL  = "https://cdn.jsdelivr.net/npm/echarts@5.6.0/dist/echarts.min.js"
)

// startBrowser starts a headless Chromium in which no host name resolves.
func startBrowser(t *testing.T) context.Context {
	names := []string{"chromium", "chromium-browser", "google-chrome"}
	i := slices.IndexFunc(names, func(name string) bool { _, err := exec.LookPath(name); return err == nil })
	if i < 0 {
		testenv.Unavailable(t, "Chromium is not installed")
	}
	ctx, stop := chromedp.NewExecAllocator(context.Background(), append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(names[i]), chromedp.NoSandbox, chromedp.DisableGPU, chromedp.StartTimeout(3*time.Minute),
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	must(t, chromedp.Do(ctx))
	return ctx
}

// tab is a report in the browser.
type tab struct {
	t   *testing.T
	ctx context.Context

	lock       sync.Mutex
	complaints []string
	requested  []string
	// logged is closed when the console has shown all that the page wrote to it.
	logged chan struct{}
}

const lastWords = "the test has finished"

// open opens the report in dir. A request for anything but a file never leaves the browser: it is
// answered with the given script or, without one, fails as it would offline.
func open(browser context.Context, t *testing.T, dir string, script []byte) *tab {
	ctx, stop := chromedp.NewContext(browser)
	t.Cleanup(stop)
	ctx, stop = context.WithTimeout(ctx, 5*time.Minute)
	t.Cleanup(stop)
	b := &tab{t: t, ctx: ctx, logged: make(chan struct{})}
	messages, requests := chromedp.Console(ctx), chromedp.Events(ctx, fetch.RequestPaused)
	go func() {
		defer close(b.logged)
		for m, err := range messages {
			if err != nil || m.Text == lastWords {
				return
			}
			b.complaints = append(b.complaints, m.String()+" at "+m.URL)
		}
	}()
	go func() {
		for request, err := range requests {
			if err == nil {
				b.answer(request.RequestID, request.Request.URL, script)
			}
		}
	}()
	_, err := chromedp.Call(ctx, fetch.Enable, fetch.EnableParams{Patterns: []*fetch.RequestPattern{{URLPattern: "http*"}}})
	must(t, err)
	address := url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(dir, pageFile))}
	must(t, chromedp.Do(ctx, chromedp.EmulateViewport(1200, 900), chromedp.Navigate(address.String())))
	b.strings(content(t, "testdata/probes.js") + "; []")
	return b
}

func (b *tab) answer(id fetch.RequestID, address string, script []byte) {
	b.lock.Lock()
	b.requested = append(b.requested, address)
	b.lock.Unlock()
	// If the answer is lost the page never loads, which fails the test.
	if script == nil {
		_, _ = chromedp.Call(b.ctx, fetch.FailRequest, fetch.FailRequestParams{RequestID: id, ErrorReason: network.ErrorReasonInternetDisconnected})
		return
	}
	_, _ = chromedp.Call(b.ctx, fetch.FulfillRequest, fetch.FulfillRequestParams{RequestID: id, ResponseCode: 200, Body: script,
		ResponseHeaders: []*fetch.HeaderEntry{{Name: "Access-Control-Allow-Origin", Value: "*"}, {Name: "Content-Type", Value: "text/javascript; charset=utf-8"}}})
}

func (b *tab) strings(expression string) []string {
	b.t.Helper()
	result, err := chromedp.Run(b.ctx, chromedp.Evaluate[[]string](expression, chromedp.EvalAwaitPromise))
	must(b.t, err)
	return result
}

// expectNone runs a probe of testdata/probes.js, which lists what it finds wrong.
func (b *tab) expectNone(probe string) {
	b.t.Helper()
	if faults := b.strings(probe); len(faults) > 0 {
		b.t.Errorf("%s:\n%s", probe, strings.Join(faults, "\n"))
	}
}

// finish is all that the console has shown, and the addresses that the page asked for.
func (b *tab) finish() (complaints, requested []string) {
	b.strings("console.log('" + lastWords + "'); []")
	<-b.logged
	b.lock.Lock()
	defer b.lock.Unlock()
	return b.complaints, b.requested
}

func TestInABrowser(t *testing.T) {
	browser := startBrowser(t)
	p := ordinary()
	p.network, p.sizes = builtIn(t, "cernet2"), []Value{"10", "20"}
	sweep := p.results()
	sweep.Study, sweep.Runs[0].Timeline[50] = aStudy("abc"), Interval{TimeS: 50, WidthS: 1}
	fromCDN := written(t, sweep, "")

	// Each case returns a report's folder and the script that the CDN serves. Those that need a copy
	// of ECharts skip without one, and the others still run.
	local := func(t *testing.T) string { return testenv.File(t, echartsCopy) }
	served := func(t *testing.T) (string, []byte) { return fromCDN, []byte(content(t, local(t))) }
	offline := func(*testing.T) (string, []byte) { return fromCDN, nil }
	changed := func(t *testing.T) (string, []byte) { return fromCDN, []byte(content(t, local(t)) + ";") }
	embedded := func(t *testing.T) (string, []byte) { return written(t, hostile(), local(t)), nil }
	without := func(t *testing.T) (string, []byte) { return written(t, hostile(), "none"), nil }

	for _, c := range []struct {
		name    string
		prepare func(*testing.T) (dir string, cdn []byte)
		live    string
		// complaint is what the browser itself must say, about the script that it could not use.
		complaint string
		requested []string
	}{
		{"ECharts from the CDN", served, "true", "", []string{echartsURL}},
		{"offline", offline, "false", "ERR_INTERNET_DISCONNECTED", []string{echartsURL}},
		{"a changed script on the CDN", changed, "false", "integrity", []string{echartsURL}},
		{"hostile names with ECharts in the page", embedded, "true", "", nil},
		{"hostile names without ECharts", without, "false", "", nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir, cdn := c.prepare(t)
			b := open(browser, t, dir, cdn)
			b.expectNone("contentsFaults()")
			b.expectNone("undrawnCharts(" + c.live + ")")
			b.expectNone("policySwitchFaults()")
			b.expectNone("settingSwitchFaults()")
			b.expectNone("undrawnCharts(" + c.live + ")")
			b.expectNone("overlappingLabels()")
			if c.complaint == "" {
				b.expectNone("explorerFaults()")
			}
			shown := b.strings("[document.title, document.body.innerText]")
			if c.live == "true" {
				b.expectNone("legendFaults()")
				shown = append(shown, strings.Join(b.strings("tooltips()"), "\n"))
			}
			shown = append(shown, strings.Join(b.strings("pick({Against: 'Policy'})"), "\n"))
			if strings.HasPrefix(c.name, "hostile") {
				for _, text := range shown {
					holds(t, text, hostileTag)
				}
			}
			b.expectNone("foreignElements()")

			must(t, chromedp.Do(b.ctx, chromedp.EmulateViewport(375, 700)))
			b.expectNone("overflow()")

			complaints, requested := b.finish()
			if c.complaint == "" && len(complaints) > 0 || c.complaint != "" && (len(complaints) != 1 || !strings.Contains(complaints[0], c.complaint)) {
				t.Errorf("the console shows %q", complaints)
			}
			if !slices.Equal(requested, c.requested) {
				t.Errorf("the page asked for %q", requested)
			}
		})
	}
	t.Run("pickers with ECharts", func(t *testing.T) { workPickers(open(browser, t, written(t, twoKeys(), local(t)), nil)) })
	t.Run("pickers without ECharts", func(t *testing.T) { workPickers(open(browser, t, written(t, twoKeys(), "none"), nil)) })
}

// workPickers goes through the menus as a reader would. The values are those that twoKeys describes.
func workPickers(b *tab) {
	for _, step := range []struct {
		choices string
		want    []string
		values  int
	}{
		{`{}`, []string{"Zipf exponent: 0.6", "lce at 1%: 20.1 ± 1.3", "Zipf exponent: 1.0", "lcd at 4%: 29.1 ± 1.3", "Total cache size (% of catalogue)",
			"cachenet plot . --y hit_ratio --x cache.total --panels workload.alpha -o figure.pdf", "figures/hit-ratio-by-cache.total.pdf"}, 12},
		{`{Metric: "Mean latency (ms)", "Zipf exponent": "1.0"}`, []string{"lce at 2%: 34.45 ± 0.64", "--y latency_ms_mean --x cache.total --where workload.alpha=1.0"}, 6},
		{`{Against: "Zipf exponent", "Total cache size": "4%"}`, []string{"lce at 0.6: 38.95", "lce at 1.0: 33.95", "--where cache.total=4% --x workload.alpha"}, 4},
		{`{Against: "Policy", Metric: "Hit ratio (%)", "Zipf exponent": "0.6"}`, []string{"lcd: 25.1", "lce: 22.1", "--where cache.total=4% --where workload.alpha=0.6"}, 2},
	} {
		text := strings.Join(b.strings("pick("+step.choices+")"), "\n")
		if holds(b.t, text, step.want...); strings.Count(text, "±") != step.values || strings.Contains(text, "figures/") != (step.choices == "{}") {
			b.t.Errorf("after %s the chart should have %d values, and files only at first:\n%s", step.choices, step.values, text)
		}
	}
	b.strings(`pick({Against: "Total cache size"}); document.querySelector(".explorer .legend button").click(); []`)
	lacks(b.t, strings.Join(b.strings("pick({})"), "\n"), "lce at")
	if complaints, requested := b.finish(); len(complaints)+len(requested) > 0 {
		b.t.Errorf("the console shows %q, and the page asked for %q", complaints, requested)
	}
}
