package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/input"
	"github.com/go-rod/rod/lib/launcher"
)

func chromium(t *testing.T) *rod.Browser {
	t.Helper()
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("needs Chromium on the PATH: apt-get install chromium")
	}
	process := launcher.New().Bin(path).Leakless(false).NoSandbox(os.Geteuid() == 0).Set("disable-gpu").Set("disable-quic").Set("disable-component-update")
	browser := rod.New().ControlURL(must(process.Launch())).MustConnect()
	t.Cleanup(func() {
		browser.MustClose()
		process.Cleanup()
	})
	return browser
}

// editor is a notebook that is open in the classic Jupyter interface, which Debian ships.
type editor struct {
	*rod.Page
	t *testing.T
}

const lastOutput = ".cell:last-child .output "

// replaceLast types new code over the last cell, as a reader would.
func (e editor) replaceLast(code string) *rod.Element {
	cell := e.MustElements(".code_cell").Last()
	cell.MustElement(".CodeMirror").MustClick()
	e.KeyActions().Press(input.ControlLeft).Type(input.KeyA).MustDo()
	e.MustInsertText(code)
	return cell
}

func (e editor) runLast(code string) *rod.Element {
	cell := e.replaceLast(code)
	e.KeyActions().Press(input.ControlLeft).Type(input.Enter).MustDo()
	return cell
}

func (e editor) await(cell *rod.Element, text string) {
	e.t.Helper()
	waitFor(e.t, text, func() bool {
		if failed, message, _ := e.Has(".output_error"); failed && text != "Interrupted." {
			e.t.Fatalf("a cell failed:\n%s\n%s", message.MustText(), cell.MustText())
		}
		return strings.Contains(cell.MustElement(".output").MustText(), text) && !strings.Contains(cell.MustElement(".input_prompt").MustText(), "*")
	})
}

func TestLabInABrowser(t *testing.T) {
	t.Parallel()
	browser := chromium(t)
	u, program := developer(t)
	u.env = append(u.env, "BUGCURVE_CACHE="+cacheWithTools(t))
	address, token := u.lab(t, program)
	list := browser.MustPage(address + "/tree?token=" + token).Timeout(patience).MustWaitLoad()
	if classic, _, _ := list.Has("#ipython-main-app"); !classic {
		t.Skip("needs the classic Jupyter Notebook: apt-get install jupyter-notebook")
	}
	opened := list.MustWaitOpen()
	list.MustElementR("a.item_link", "01-first-steps").MustClick()
	e := editor{opened().Timeout(patience), t}
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(e.CancelTimeout().MustElement(".cell:last-child").MustText())
		}
	})
	e.MustElement("#kernel_indicator_icon.kernel_idle_icon")

	e.MustEval(`() => Jupyter.notebook.clear_all_output()`)
	e.MustElementR("#menus a", "^Cell$").MustClick()
	e.MustElement("#run_all_cells").MustClick()
	e.await(e.MustElements(".code_cell").Last(), "estimate")
	if figures := len(e.MustElements(".output_png img")); figures < 5 {
		t.Errorf("%d figures after running all cells", figures)
	}

	e.await(e.runLast("%%\nnb.Say(\"Edited: %v failures\", ntds.First(20).Len())"), "Edited: 20 failures")

	e.replaceLast("%%\ngrowth.GoelOku")
	waitFor(t, "a completion from gopls", func() bool {
		return e.MustEval(`() => new Promise(done => Jupyter.notebook.kernel.complete("%%\ngrowth.GoelOku", 17,
			reply => done(String(reply.content.matches))))`).Str() == "GoelOkumoto"
	})

	cell := e.runLast(`%%
nb.Sliders(func(v []float64) chart.Figure { return chart.Cumulative(ntds.Until(v[0])).Titled(nb.Sprintf("To day %v", v[0])) },
	nb.Slider{Label: "Last day", Min: 50, Max: 250, Value: 100})`)
	before := e.MustElement(lastOutput + "img").MustProperty("src").Str()
	e.MustElement(lastOutput + "input[type=range]").MustType(input.End)
	e.MustElementR(lastOutput+"label", "Last day: 250")
	waitFor(t, "the figure to follow the slider", func() bool { return cell.MustEval(`() => this.querySelector(".output img").src`).Str() != before })
	e.MustElementR(lastOutput+"button", "Done").MustClick()
	e.await(cell, "")
	contains(t, e.MustEval(`() => JSON.stringify(Jupyter.notebook.get_cells().at(-1).toJSON().outputs.map(o => o.data["text/plain"]))`).Str(), "To day 250")

	cell = e.runLast(`import "` + module + `/pkg/releases"
%%
var options releases.SingleOptions
options.Thin = 1_000_000
nb.Show(nb.Cached(releases.SampleSingle, ntds, options))`)
	e.MustElement(lastOutput + "progress")
	e.Keyboard.MustType(input.Escape, input.KeyI, input.KeyI) // Jupyter's shortcut for an interrupt
	e.await(cell, "Interrupted.")
	e.MustEval(`() => Jupyter.notebook.clear_all_output()`)
	e.await(e.runLast("%%\nnb.Say(\"Still alive\")"), "Still alive")
}

func TestPagesNeedNoNetwork(t *testing.T) {
	t.Parallel()
	browser := chromium(t)
	u, program := developer(t)
	u.run(t, program, "run", "01")
	page := browser.MustPage("file://" + filepath.Join(u.dir, "out", "index.html")).Timeout(patience)
	page.MustElementR("a", "First steps").MustClick()
	page.MustElement("math")
	page.MustWaitLoad()
	got := page.MustEval(`() => [
		document.querySelectorAll("script, link, [src]:not([src^='data:']), .tex").length,
		[...document.images].filter(i => i.naturalWidth == 0).length,
		[...document.querySelectorAll("math")].filter(m => m.getBoundingClientRect().width == 0).length,
		document.documentElement.scrollWidth > innerWidth].join()`).Str()
	if got != "0,0,0,false" {
		t.Errorf("outside resources or raw TeX, broken images, empty formulas, too wide: %s", got)
	}
}
