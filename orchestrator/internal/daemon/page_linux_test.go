package daemon_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/internal/testenv"
)

// browser is a lab's live page in headless Chromium.
type browser struct {
	testLab
	ctx context.Context
	// complaints receives what the page writes to the console, and what the browser says of it.
	complaints chan string
}

func (l testLab) browse() *browser {
	program := ""
	for _, name := range []string{"google-chrome", "chromium-browser", "chromium"} {
		if path, err := exec.LookPath(name); err == nil {
			program = path
		}
	}
	if program == "" {
		testenv.Unavailable(l, "Chromium is not installed")
	}
	options := slices.Concat(chromedp.DefaultExecAllocatorOptions[:], []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(program), chromedp.NoSandbox, chromedp.DisableGPU, chromedp.StartTimeout(3 * time.Minute),
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	})
	ctx, stopBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	l.Cleanup(func() { closeTab(); stopBrowser() })
	b := &browser{l, ctx, make(chan string, 100)}
	testenv.Must(l, chromedp.Do(ctx))
	messages := chromedp.Console(ctx)
	go func() {
		for message, err := range messages {
			if err == nil && len(b.complaints) < cap(b.complaints) {
				b.complaints <- message.String()
			}
		}
	}()
	testenv.Must(l, chromedp.Do(ctx, chromedp.EmulateViewport(1400, 900), chromedp.Navigate(l.view())))
	b.shows("#workload", "Workload not started")
	return b
}

// eval returns the value of a JavaScript expression as text. In it, $ finds an element and $$ all.
func (b *browser) eval(expression string) string {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](
		"(($, $$) => String("+expression+"))(s => document.querySelector(s), s => [...document.querySelectorAll(s)])"))
	testenv.Must(b, err)
	return value
}

func (b *browser) becomes(expression, want string) {
	b.Helper()
	var got string
	if !testenv.Eventually(patience, func() bool { got = b.eval(expression); return strings.Contains(got, want) }) {
		b.Fatalf("%s is %q, want %q in it", expression, got, want)
	}
}

func (b *browser) shows(selector, text string) {
	b.Helper()
	b.becomes("$("+quote(selector)+").innerText", text)
}

// click presses the mouse on the middle of an element, once that is enabled.
func (b *browser) click(selector string) {
	b.Helper()
	b.becomes("!$("+quote(selector)+").disabled", "true")
	var box struct{ X, Y, Width, Height float64 }
	testenv.Must(b, json.Unmarshal([]byte(b.eval("JSON.stringify((e => (e.scrollIntoView({block: 'center'}), e.getBoundingClientRect()))($("+quote(selector)+")))")), &box))
	testenv.Must(b, chromedp.Do(b.ctx, chromedp.MouseClickXY(box.X+box.Width/2, box.Y+box.Height/2)))
}

func (b *browser) enter(selector, value string) {
	b.Helper()
	b.becomes("!$("+quote(selector)+").disabled", "true")
	b.eval(fmt.Sprintf("(e => (e.value = %s, e.dispatchEvent(new Event('change'))))($(%s))", quote(value), quote(selector)))
}

func quote(text string) string {
	quoted, _ := json.Marshal(text)
	return string(quoted)
}

func TestLivePageInABrowser(t *testing.T) {
	const hostile = `<img src=x onerror="document.title='owned'">&amp;`
	l := up(t, strings.ReplaceAll(`
name: HOSTILE
topology:
  links: [[a, HOSTILE], [HOSTILE, c], {between: [a, c], delay: 5ms}]
  producers: [a]
  consumers: [c]
catalog: {objects: 20, size: 2000B, chunk: 1000B}
cache: {size: 8}
policies: [lce, {name: lcd, label: HOSTILE}]
`, "HOSTILE", quote(hostile))+patient)
	b := l.browse()
	b.shows("#facts", hostile+" on netns · 3 routers, 3 links, 20 objects")

	b.click("#fetch")
	b.shows("#fetched", "2 chunks from producer-a, 4 hops\n\nconsumer-c → c → "+hostile+" → a → producer-a")
	b.becomes("$$('line.path').length", "2")
	b.becomes("$$('.router .fill').map(e => e.style.strokeDasharray)", "25, 100,25, 100,25, 100")
	b.click("[data-router='1'] .body")
	b.shows("#details", hostile+"\n\nIt holds 2 of 8 chunks")
	b.shows("#contents", "/cachenet/0/1\t1–2\t2 kB")

	b.click("#map [data-link='0']")
	b.shows("#selected", "a – "+hostile)
	b.click("#links button")
	b.shows("#links button", "Restore")
	b.becomes("$('#map .down').dataset.link", "0")
	l.get("2", "producer-a", 3) // The page also shows a get from the command line.
	b.shows("#fetched", "consumer-c → c → a → producer-a")
	b.click("#links button")
	l.await("the link coming up", func() bool { return l.info().Links[0].Up })

	b.enter("#object", "21")
	b.click("#fetch")
	b.shows("#alert", "There is no object 21; the catalogue has 1 to 20")
	<-b.complaints // The browser logs the status.

	b.enter("#policy", hostile)
	b.becomes("$$('.router .fill').map(e => e.style.strokeDasharray)", "0, 100,0, 100,0, 100")
	if got := l.info().Policy; got != hostile {
		t.Errorf("the lab runs %s", got)
	}
	b.click("#start")
	b.shows("#workload", "Workload finished")
	s := l.stats().Summary
	b.shows("#hits", "Of 100 Interests")
	b.shows("#hits strong", fmt.Sprintf("%.1f%%", 100**s.HitRatio))
	b.shows("#latency", "Of 50 workload requests")
	b.shows("#hits .unanswered:not(.failure)", "0 requests waiting, 0 failed")
	b.becomes(fmt.Sprintf("Math.abs(parseFloat($('#latency strong').innerText.replace(',', '')) - %g) <= 0.5", *s.LatencyMS.Mean), "true")
	b.becomes("$$('#hits .dot').length > 0 && $$('#latency .dot').length > 0", "true")

	b.click("[data-router='1'] .body")
	testenv.Must(t, chromedp.Do(b.ctx, chromedp.EmulateViewport(400, 800)))
	b.becomes("$$('.router').every(e => e.getBoundingClientRect().right < 400) && document.documentElement.scrollWidth <= 400", "true")
	b.becomes("[$$('img').length, document.title]", "0,"+l.name+" · cachenet lab")
	b.becomes("performance.getEntriesByType('resource').every(e => e.name.startsWith(location.href))", "true")
	if len(b.complaints) > 0 {
		t.Errorf("the console shows %s", <-b.complaints)
	}

	// The requests of a consumer that is cut off show long before they fail.
	l.link("c", "a", lab.LinkChange{State: "down"})
	l.link("c", hostile, lab.LinkChange{State: "down"})
	b.click("#start")
	b.becomes("$$('.unanswered.failure').map(e => e.innerText)", "50 requests waiting, 0 failed,50 requests waiting, 0 failed")

	l.ask(lab.Request{Op: lab.OpStopView})
	b.shows("#alert", "The lab does not answer")
}
