package main

import (
	"encoding/csv"
	"math"
	"strconv"
	"strings"
	"testing"
)

func TestSampleLabelModels(t *testing.T) {
	reports, dates := twoReleases(t)
	for model, variables := range map[string]int{"version": 4, "version-hierarchical": 6, "combined": 8, "combined-hierarchical": 12} {
		// A prior this firm decides d.
		status, stdout, stderr := callSample(t, model, reports, "--releases", dates, "--samples", "100", "--warmup", "100", "--prior-d", "lognormal(7,0.001)")
		rows, err := csv.NewReader(strings.NewReader(stdout)).ReadAll()
		if status != 0 || err != nil || len(rows) != 1+variables || !strings.Contains(stderr, "Time is in years") {
			t.Fatalf("%s: status %d, %v\n%s%s", model, status, err, stdout, stderr)
		}
		if mean, _ := strconv.ParseFloat(rows[3][1], 64); rows[3][0] != "d[1]" || math.Abs(mean-7) > 0.01 {
			t.Errorf("%s: %v, want d[1] near 7", model, rows[3])
		}
	}
	for _, flag := range []string{"--sampler=other", "--offset-sd=-1", "--prior-d=uniform(0,1)", "--prior-a=gamma(1,1)"} {
		if status, _, stderr := callSample(t, "version", reports, "--releases", dates, flag); status != 2 {
			t.Errorf("%s: status %d\n%s", flag, status, stderr)
		}
	}
}
