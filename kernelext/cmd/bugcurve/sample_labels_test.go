package main

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

func TestSampleLabelModels(t *testing.T) {
	reports, dates := twoReleases(t)
	for model, variables := range map[string]int{
		"version": 4, "version-hierarchical": 6, "combined": 8, "combined-hierarchical": 12,
	} {
		// A prior this firm decides d.
		status, stdout, stderr := callSample(t, model, reports, "--releases", dates,
			"--samples", "100", "--warmup", "100", "--prior-d", "lognormal(7,0.001)")
		rows, err := csv.NewReader(strings.NewReader(stdout)).ReadAll()
		if status != 0 || err != nil || len(rows) != 1+variables || !strings.Contains(stderr, "Time is in years") {
			t.Fatalf("%s: status %d, %v\n%s%s", model, status, err, stdout, stderr)
		}
		if mean, _ := strconv.ParseFloat(rows[3][1], 64); rows[3][0] != "d[1]" || math.Abs(mean-7) > 0.01 {
			t.Errorf("%s: %v, want d[1] near 7", model, rows[3])
		}
	}
	for _, flag := range []string{
		"--sampler=other", "--offset-sd=-1", "--prior-d=uniform(0,1)", "--prior-a=gamma(1,1)",
	} {
		if status, _, stderr := callSample(t, "version", reports, "--releases", dates, flag); status != 2 {
			t.Errorf("%s: status %d\n%s", flag, status, stderr)
		}
	}
}

func TestSampleLabelsFromAStart(t *testing.T) {
	reports, dates := twoReleases(t)
	call := func(flags ...string) (int, string, string) {
		args := []string{"combined", reports, "--releases", dates, "--samples", "30", "--warmup", "30"}
		return callSample(t, append(args, flags...)...)
	}
	_, earlier, stderr := call()
	if !strings.Contains(stderr, "Modes found") {
		t.Errorf("the default run said:\n%s", stderr)
	}
	path := filepath.Join(t.TempDir(), "start.csv")
	for _, c := range []struct {
		file, flag string
		status     int
		want       string
	}{
		{earlier, "--no-search", 0, "Only the modes that the start led to"},
		{earlier, "--exposure=thesis", 0, "first report to its last"},
		{earlier, "--exposure=last", 2, "not an exposure"},
		{earlier, "--start=printed", 2, "the thesis's releases"},
		{"a,b\n1,2\n", "--no-search", 1, "start.csv:1: a start needs the columns"},
		{"variable,mean\n", "--no-search", 1, "no values"},
		{"variable,mean\nd[1],2\nd[2],x\n", "--no-search", 1, "start.csv:3: the mean of"},
		{"variable,mean\nd[1],2\nd[1],3\n", "--no-search", 1, "given twice"},
		{"variable,mean\nd[1],2\n,\"3\n", "--no-search", 1, "line 3"},
		{"variable,mean\nd[3],2\n", "--no-search", 1, "of 2 releases"},
	} {
		if err := os.WriteFile(path, []byte(c.file), 0o600); err != nil {
			t.Fatal(err)
		}
		if status, _, stderr := call("--start", path, c.flag); status != c.status || !strings.Contains(stderr, c.want) {
			t.Errorf("status %d, want %d and %q in\n%s", status, c.status, c.want, stderr)
		}
	}
}
