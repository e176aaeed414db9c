package mcmc_test

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
	"testing"

	"github.com/bugcurve/bugcurve/pkg/mcmc"
)

func TestCSVReadsBackExactly(t *testing.T) {
	draws := mustNUTS(t, targetOf(2, chained(0.5, 1, 2)), mcmc.Options{Draws: 20, Thin: 3})
	draws.Source.Name = "a\n1,=2"
	var text strings.Builder
	if err := draws.WriteCSV(&text, 1); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"# bugcurve_draws_format = 1\n", "num_samples = 60\n", "thin = 3\n", "# id = 2\n", "# data_source = a_1__2\n",
		"\nlp__,accept_stat__,stepsize__,treedepth__,n_leapfrog__,divergent__,energy__,x.1,x.2\n",
	} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("%q is missing", want)
		}
	}
	reader := csv.NewReader(strings.NewReader(text.String()))
	reader.Comment = '#'
	rows, err := reader.ReadAll()
	if err != nil || len(rows) != 21 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	for i, want := range draws.ByChain("x[2]")[1] {
		if got, _ := strconv.ParseFloat(rows[i+1][8], 64); got != want {
			t.Errorf("draw %d reads %v, want %v", i, got, want)
		}
	}
}

func TestCSVRefusesWhatCannotBeRead(t *testing.T) {
	draws := drawsOf([]float64{1})
	if draws.WriteCSV(io.Discard, 1) == nil || (mcmc.Draws{}).WriteCSV(io.Discard, 0) == nil {
		t.Error("a missing chain was written")
	}
	if draws.Names[0] = "=a,b"; draws.WriteCSV(io.Discard, 0) == nil {
		t.Error("a bad name was written")
	}
}
