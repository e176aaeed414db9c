package kernelext

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bugcurve/bugcurve/kernelext/internal/record"
	"github.com/bugcurve/bugcurve/pkg/chart"
	"github.com/bugcurve/bugcurve/pkg/provenance"
	"github.com/bugcurve/bugcurve/pkg/table"
)

func TestARunGetsEveryTableWhole(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "tables")
	t.Setenv(record.TablesVariable, dir)
	long := table.New("../Ranked by AIC?", table.Floats("x", chart.Seq(1, 500)))
	captured(func() {
		Show(long, long.Titled("β"), 7)
		Say("no table")
		source := provenance.Source{Name: "set", Kind: provenance.Real}
		Claims(Paper{Cite: "A"}, Claim{Where: "Table 1", Says: "One", Test: Near(1, 1, 0), Data: source})
	})
	names, err := record.SavedTables(dir)
	if err != nil || !slices.Equal(names, []string{"001-ranked-by-aic", "002-table", "003-claims-of-a"}) {
		t.Fatal(names, err)
	}
	for name, want := range map[string]string{"001-ranked-by-aic.csv": "\n500\n", "003-claims-of-a.tex": "Table 1: One & 1 & 1 & set (real) & holds"} {
		if got, err := os.ReadFile(filepath.Join(dir, name)); err != nil || !strings.Contains(string(got), want) {
			t.Errorf("%s: %s, %v", name, got, err)
		}
	}
}

func TestASavedClaimWithoutDataNamesNone(t *testing.T) {
	unchecked := record.Claim{Claim: "One", Data: string(provenance.Published)}
	data := claimsTable("", []record.Claim{unchecked}).Columns[3]
	if data.Name != "data" || data.Strings[0] != "" {
		t.Errorf("the %s are %q", data.Name, data.Strings)
	}
}
