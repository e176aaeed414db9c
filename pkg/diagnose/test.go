package diagnose

import (
	"slices"

	"github.com/bugcurve/bugcurve/pkg/provenance"
	"github.com/bugcurve/bugcurve/pkg/table"
)

// Test is the outcome of a significance test.
type Test struct {
	Name      string            `table:"test"`
	N         int               `table:"observations"`
	Statistic float64           `table:"statistic"`
	P         float64           `table:"p-value"`
	Warnings  []string          `table:"-"`
	Source    provenance.Source `table:"-"`
}

// Table shows the test in one row.
func (t Test) Table() table.Table { return Tests{t}.Table().Titled(t.Name) }

// Tests are several tests of the same data.
type Tests []Test

// Table shows each test in a row.
func (tests Tests) Table() table.Table {
	t := table.Rows("Tests", tests)
	for _, test := range tests {
		t.Source = provenance.Join(t.Source, test.Source)
		for _, warning := range test.Warnings {
			if !slices.Contains(t.Warnings, warning) {
				t = t.Warn(warning)
			}
		}
	}
	if slices.ContainsFunc(tests, func(test Test) bool { return test.P == 0 }) {
		return t.Note("A p-value of 0 is one too small to compute.")
	}
	return t
}
