package datasets_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/bugcurve/bugcurve/datasets"
	"github.com/bugcurve/bugcurve/datasets/datatest"
	"github.com/bugcurve/bugcurve/pkg/bugs"
	"github.com/bugcurve/bugcurve/pkg/frame"
)

func ExampleStandIn() {
	reports, _ := datasets.StandIn("tomcat")
	fmt.Println(reports.Len(), reports.Source)
	// Output: 1056 tomcat (simulated stand-in)
}

// The sizes that the sets' authors state, and those of a subset of each.
var sizes = map[string]struct {
	all, some int
	keep      bugs.Filter
}{
	"firefox-2013":   {10420, 1959, bugs.Without(bugs.Version, "")},
	"apache-httpd":   {8151, 1, bugs.Before(bugs.Date(2002, 1, 1))},
	"cpython-issues": {19983, 500, bugs.With(bugs.Label, "type-security")},
	"python-news":    {2183, 142, bugs.With(bugs.Type, "crash")},
	"eclipse":        {138445, 572, bugs.With(bugs.Version, "4.10")},
	"tomcat":         {1056, 1029, bugs.Since(bugs.Date(2005, 8, 1))},
	"xfce":           {1193, 900, bugs.Before(bugs.Date(2016, 8, 1))},
}

func TestRealSets(t *testing.T) {
	for name, want := range sizes {
		t.Run(name, func(t *testing.T) {
			s := datatest.Load(t, name)
			some := s.Filter(want.keep).Len()
			if s.Len() != want.all || some != want.some || len(s.Source.SHA256) != 64 {
				t.Errorf("%d reports, %d in the subset, from %+v", s.Len(), some, s.Source)
			}
		})
	}
}

func TestStandInsAreSeededAndMarked(t *testing.T) {
	for name, want := range sizes {
		first, err := datasets.StandIn(name)
		second, _ := datasets.StandIn(name)
		if err != nil || !first.Source.StandIn || !reflect.DeepEqual(first, second) || first.Len() < want.all*3/4 ||
			first.Len() > want.all*5/4 {
			t.Errorf("%s: %d reports from %v: %v", name, first.Len(), first.Source, err)
		}
	}
}

func TestStandInsHaveTheColumnsThatNotebooksUse(t *testing.T) {
	for name, wanted := range map[string][]string{
		"firefox-2013":   {"versions", "severity", "status", "components", "reporter"},
		"apache-httpd":   {"severity", "resolution"},
		"cpython-issues": {"labels"},
		"python-news":    {"versions", "type"},
		"eclipse":        {"versions"},
		"xfce":           {"components"},
	} {
		standIn, err := datasets.StandIn(name)
		if err != nil {
			t.Fatal(err)
		}
		df, err := frame.Of(standIn)
		for _, column := range wanted {
			if !slices.Contains(df.Names(), column) {
				t.Errorf("%s has no %s, only %q: %v", name, column, df.Names(), err)
			}
		}
	}
}

func TestEverySetIsCredited(t *testing.T) {
	for _, e := range datasets.Catalogue() {
		if e.About == "" || e.Credit == "" || e.Licence == "" || e.Bias == "" {
			t.Errorf("%+v", e)
		}
	}
}

func TestLoadNotesWhatOpenSkips(t *testing.T) {
	useStoredCache(t)
	contents, err := datasets.Open(t.Context(), "cpython-issues")
	want := []datasets.Skip{{Reason: "a pull request, not an issue", IDs: []string{"900011"}}}
	if err != nil || !reflect.DeepEqual(contents.Skips, want) || len(contents.Reports.Notes) > 0 {
		t.Errorf("got %+v, %v", contents, err)
	}
	reports, err := datasets.Load(t.Context(), "cpython-issues")
	if err != nil || len(reports.Notes) != 1 || !strings.Contains(reports.Notes[0], "900011") {
		t.Errorf("got %q, %v", reports.Notes, err)
	}
	if _, err := datasets.Load(t.Context(), "c-sfrat"); err == nil || !strings.Contains(err.Error(), "holds counts") {
		t.Errorf("counts were loaded as reports: %v", err)
	}
}
