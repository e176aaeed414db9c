package table_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bugcurve/bugcurve/pkg/internal/csvsafe"
	"github.com/bugcurve/bugcurve/pkg/provenance"
	"github.com/bugcurve/bugcurve/pkg/table"
)

func Example() {
	type row struct {
		Model string  `table:"model"`
		Rate  float64 `table:"rate"`
		AIC   float64 `table:"AIC,%.1f"`
	}
	fmt.Print(table.Rows("Fits", []row{{"slow", 3.48e-5, 12}, {"fast", math.Inf(1), 9.87}}))
	// Output:
	// Fits
	// model     rate   AIC
	// slow   3.48e-5  12.0
	// fast         ∞   9.9
}

func TestNumber(t *testing.T) {
	for value, want := range map[float64]string{
		0: "0", 31.2159: "31.22", 0.00579016: "0.00579", -3.48e-5: "-3.48e-5", 0.99977881: "0.9997788", 1: "1",
		1200: "1200", 9999.7: "10,000", -138445: "-138,445", 2.5e12: "2.5e12", math.NaN(): "–",
	} {
		if got := table.Number(value); got != want {
			t.Errorf("%v prints as %s, want %s", value, got, want)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const hostile = `<script>"x"</script>`
	shown := table.New(hostile, table.Texts(hostile, []string{hostile, "\x1b[2J"})).Note(hostile).Warn(hostile).From(provenance.Source{Name: hostile})
	if html := shown.HTML(); strings.Contains(html, "<script") || strings.Count(html, "&lt;script&gt;") != 6 {
		t.Error(html)
	}
	if strings.Contains(shown.String(), "\x1b") {
		t.Error("a terminal escape got through")
	}
}

func TestCSVIsSafeAndReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text, number := rapid.StringMatching(`[='+\-@ a",\n\t]{0,5}`).Draw(t, "text"), rapid.Float64().Draw(t, "number")
		var out strings.Builder
		if err := table.New("", table.Texts("a", []string{text}), table.Floats("b", []float64{number})).WriteCSV(&out); err != nil {
			t.Fatal(err)
		}
		rows, err := csv.NewReader(strings.NewReader(out.String())).ReadAll()
		if err != nil || csvsafe.Unguard(rows[1][0]) != text || rows[1][1] != fmt.Sprint(number) || strings.IndexAny(strings.TrimLeft(rows[1][0], " "), "=+-@\t") == 0 {
			t.Fatalf("%q and %v were written as %q: %v", text, number, out.String(), err)
		}
	})
}

func TestRaggedAndCutTablesSaySo(t *testing.T) {
	ragged := table.New("t", table.Ints("a", []int{1, 2, 3}), table.Bools("b", []bool{true}))
	if ragged.WriteCSV(&strings.Builder{}) == nil || !strings.Contains(ragged.Head(2).String(), "The first 2 of 3 rows.") {
		t.Error(ragged.Head(2))
	}
}
