package e2e

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/systeminfo"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"

	"interlock/tools/setup"
)

// A browser is headless Chromium with one tab.
type browser struct {
	testing.TB
	tab context.Context
}

func newBrowser(t testing.TB) browser {
	path, err := setup.Tools[slices.IndexFunc(setup.Tools, func(tool setup.Tool) bool { return tool.Name == "chromium" })].Find()
	require.NoError(t, err, "this test needs Chromium: run `interlock setup chromium`")
	limited, stop := context.WithTimeout(context.Background(), 2*safetyLimit)
	t.Cleanup(stop)
	allocator, stop := chromedp.NewExecAllocator(limited, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.NoSandbox)...)
	t.Cleanup(stop)
	tab, stop := chromedp.NewContext(allocator)
	t.Cleanup(stop)
	b := browser{t, tab}
	b.do(chromedp.EmulateViewport(1440, 1000))
	// Whatever goes wrong in a page is kept for expectNoErrors. That includes any attempt to use the network.
	_, err = chromedp.Call(tab, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: `
		window.errors = [];
		addEventListener("error", (e) => errors.push(e.message ?? "cannot load " + e.target.outerHTML), true);
		addEventListener("securitypolicyviolation", (e) => errors.push("blocked " + e.blockedURI));`})
	require.NoError(t, err)
	return b
}

func (b browser) in(t testing.TB) browser { return browser{t, b.tab} }

func (b browser) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	require.NoError(b, chromedp.Do(b.tab, actions...))
}

func evaluate[T any](b browser, expression string) T {
	b.Helper()
	value, err := chromedp.Run(b.tab, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	require.NoError(b, err, expression)
	return value
}

// nextFrame is a promise that is kept once what is due has been painted.
const nextFrame = `new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))`

func (b browser) open(path string) {
	b.Helper()
	b.do(chromedp.Navigate((&url.URL{Scheme: "file", Path: path}).String()))
	b.expectNoErrors()
}

// show runs a command with --trace, and opens the page.
func (b browser) show(args ...string) Result {
	b.Helper()
	path := filepath.Join(b.TempDir(), "trace.html")
	r := Command{Args: append(args, "--trace", path)}.JSON(b)
	require.FileExists(b, path, "%v", r)
	b.open(path)
	return r
}

func (b browser) expectNoErrors() {
	b.Helper()
	require.Empty(b, evaluate[[]string](b, nextFrame+`.then(() => errors)`))
}

func (b browser) press(keys string) { b.do(chromedp.KeyEvent(keys)) }

// texts returns the text of each element that a selector finds.
func (b browser) texts(selector string) []string {
	b.Helper()
	quoted, _ := json.Marshal(selector)
	return evaluate[[]string](b, fmt.Sprintf(`[...document.querySelectorAll(%s)].map((e) => e.textContent)`, quoted))
}

func (b browser) text(selector string) string {
	b.Helper()
	texts := b.texts(selector)
	require.Len(b, texts, 1, selector)
	return texts[0]
}

// row returns the cells, by heading, of the row with a name in one of the state's tables.
func (b browser) row(table, name string) map[string]string {
	b.Helper()
	rows := evaluate[[][]string](b, fmt.Sprintf(`[...document.getElementById(%q).rows].map((r) => [...r.cells].map((c) => c.textContent))`, table))
	i := slices.IndexFunc(rows, func(row []string) bool { return row[0] == name })
	require.Positive(b, i, "no row for %s in %q", name, rows)
	cells := map[string]string{}
	for column, heading := range rows[0] {
		cells[heading] = rows[i][column]
	}
	return cells
}

// column returns the index of the step that is shown.
func (b browser) column() string {
	return evaluate[string](b, `document.getElementById("slider").value`)
}

// stepTo presses the right arrow until the step reads as given.
func (b browser) stepTo(sentence string) {
	b.Helper()
	var passed []string
	for position := ""; position != b.column(); {
		position = b.column()
		b.press(kb.ArrowRight)
		passed = append(passed, b.text("#sentence"))
		if passed[len(passed)-1] == sentence {
			return
		}
	}
	require.Fail(b, "no such step", "%q is not among %q", sentence, passed)
}

// picture returns the timeline's pixels.
func (b browser) picture() string {
	return evaluate[string](b, nextFrame+`.then(() => document.getElementById("timeline").toDataURL())`)
}

// cpuTime returns the milliseconds of processor time that all the browser's processes have used.
func (b browser) cpuTime() (total float64) {
	info, err := chromedp.CallBrowser(b.tab, systeminfo.GetProcessInfo, cdp.Empty{})
	require.NoError(b, err)
	for _, process := range info.ProcessInfo {
		total += 1000 * process.CPUTime
	}
	return total
}
