package kernelext

import (
	"errors"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/plot"

	"github.com/bugcurve/bugcurve/kernelext/internal/record"
	"github.com/bugcurve/bugcurve/pkg/chart"
	"github.com/bugcurve/bugcurve/pkg/provenance"
	"github.com/bugcurve/bugcurve/pkg/table"
)

// captured returns what a cell prints, with "[exit]" where it would have ended.
func captured(cell func()) (printed string) {
	var out strings.Builder
	stdout, stderr, exit = &out, &out, func(int) { out.WriteString("[exit]") }
	defer func() { stdout, stderr, exit, shown.standIns = nil, os.Stderr, os.Exit, nil }()
	cell()
	return out.String()
}

func TestOutsideANotebookCallsPrintText(t *testing.T) {
	standIn := table.New("T", table.Ints("n", []int{1})).From(provenance.Source{Name: "xfce", Kind: provenance.Simulated, StandIn: true})
	got := captured(func() {
		Show(standIn, standIn, chart.New("F", "x", "y"), plot.New(), dataframe.ReadCSV(strings.NewReader("rate\n0.0000348\n")), 7)
		Show(table.New("", table.Floats("x", chart.Seq(0, 500))))
		Sliders(func(v []float64) chart.Figure { return chart.New(Sprintf("at %v", v[0]), "", "") }, Slider{Min: 1, Max: 1e6, Value: 17550, Log: true})
		Check(errors.New("broken"))
	})
	for _, want := range []string{"[Figure: F]", "3.48e-5", "The first 100 of 500 rows", "[Figure: at 17,550]", "Error: broken\n[exit]"} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is missing from:\n%s", want, got)
		}
	}
	if strings.Count(got, "bugcurve data fetch xfce") != 1 || strings.Count(got, "[exit]") != 1 {
		t.Errorf("want one banner and one error:\n%s", got)
	}
}

func TestArgumentsStayText(t *testing.T) {
	got := sentence("**%s** & `%q` at %v, %.1f%%", []any{"<b>**x**", "$y$", 0.000012345678, 2.26}).html
	if want := "<strong>&lt;b&gt;**x**</strong> &amp; <code>&#34;$y$&#34;</code> at 1.235e-5, 2.3%"; !strings.Contains(got, want) {
		t.Errorf("got %s", got)
	}
	if got := claimsHTML(Paper{Cite: "<b"}, []record.Claim{{Claim: "<i", Computed: "<i", Published: "<i", Reason: "<i", DataSet: "<i", Source: "<i"}}); strings.Contains(got, "<i") {
		t.Errorf("got %s", got)
	}
}

func TestVerdicts(t *testing.T) {
	own, other := provenance.Source{Name: "own", Kind: provenance.Real}, provenance.Source{Name: "other", Kind: provenance.Real}
	standIn := provenance.Source{Name: "own", Kind: provenance.Simulated, StandIn: true}
	for i, c := range []struct {
		test Test
		data provenance.Source
		want record.Verdict
	}{
		{Near(0.44, 0.43, 0.01), own, record.Reproduced},
		{Near(0.44, 0.4299, 0.01), own, record.Differs},
		{Near(1, math.NaN(), math.Inf(1)), own, record.Differs},
		{Near(math.Inf(1), math.Inf(1), 0), own, record.Reproduced},
		{Holds(true, "a", "a"), other, record.HoldsOnOther},
		{Holds(true, "a", "a"), provenance.Simulation("study"), record.Reproduced},
		{Holds(true, "a", "a"), standIn, record.NotCheckable},
		{Holds(false, "a", "b"), standIn, record.NotCheckable},
		{Holds(true, "a", "a"), provenance.Join(own, standIn), record.NotCheckable},
		{Missing("a", "its data"), provenance.Source{}, record.NotCheckable},
		{Holds(true, "a", "a"), provenance.Source{}, ""},
		{Test{}, own, ""},
	} {
		got, err := Claim{Where: "Table 1", Says: "It is so", Test: c.test, Data: c.data}.check(Paper{Cite: "Paper", OwnData: "own"})
		explained := got.Reason != "" || got.Verdict == record.Reproduced || got.Verdict == record.HoldsOnOther
		if got.Verdict != c.want || (err == nil) != (c.want != "") || err == nil && !explained {
			t.Errorf("case %d: %+v, %v; want %q", i, got, err, c.want)
		}
	}
}
