// Package datatest gives tests the real data, and skips them with a reason when
// the data are not at hand. It never downloads.
package datatest

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/bugcurve/bugcurve/datasets"
	"github.com/bugcurve/bugcurve/pkg/bugs"
)

// Load returns the real reports of a catalogue set.
func Load(tb testing.TB, name string) bugs.Set {
	tb.Helper()
	for _, entry := range datasets.Catalogue() {
		if entry.Name == name && entry.State == datasets.Absent {
			tb.Skipf("needs the real %s: run `bugcurve data fetch %[1]s`, or set BUGCURVE_DATA", name)
		}
	}
	reports, err := datasets.Load(tb.Context(), name)
	if err != nil {
		tb.Fatal(err)
	}
	return reports
}

// Path returns the path of a file in the data folder, such as "dacs/sys1.csv".
func Path(tb testing.TB, name string) string {
	tb.Helper()
	folder := os.Getenv("BUGCURVE_DATA")
	path := filepath.Join(folder, filepath.FromSlash(name))
	if _, err := os.Stat(path); folder == "" || err != nil {
		tb.Skipf("needs %s in the folder that BUGCURVE_DATA names", name)
	}
	return path
}
