package published

import (
	"github.com/bugcurve/bugcurve/pkg/provenance"
	"github.com/bugcurve/bugcurve/pkg/table"
)

// FirefoxRelease is what Ó Ríordáin (2015) prints about one release.
type FirefoxRelease struct {
	Version string `table:"release"`
	Reports int    `table:"reports"` // Table 2.1
	// A and B are the hierarchical model's posterior medians in Appendix A, with B per day.
	A float64 `table:"a"`
	B float64 `table:"b"`
}

// FirefoxReleases is those figures for Firefox 5 to 25.
type FirefoxReleases []FirefoxRelease

// ORiordainReleases returns Table 2.1 and Appendix A of Seán Ó Ríordáin (2015),
// "Tracking the distribution of bugs across software release versions", PhD
// thesis, Trinity College Dublin. Table 2.1 also counts 102 reports for earlier
// releases and 8,461 without one.
func ORiordainReleases() FirefoxReleases {
	return FirefoxReleases{
		{"5", 42, 146.2, 0.00299}, {"6", 41, 61.3, 0.00345}, {"7", 41, 57.4, 0.00442}, {"8", 65, 68.4, 0.00683},
		{"9", 65, 95.2, 0.00571}, {"10", 99, 107.1, 0.00682}, {"11", 78, 87.0, 0.00522}, {"12", 119, 121.9, 0.00740},
		{"13", 125, 137.4, 0.00522}, {"14", 118, 120.3, 0.00913}, {"15", 127, 125.6, 0.01257}, {"16", 85, 109.5, 0.00640},
		{"17", 135, 161.2, 0.00793}, {"18", 124, 138.0, 0.00602}, {"19", 126, 391.4, 0.00157}, {"20", 121, 208.8, 0.00348},
		{"21", 108, 334.7, 0.00171}, {"22", 91, 247.6, 0.00313}, {"23", 76, 254.1, 0.00294}, {"24", 48, 164.6, 0.00482},
		{"25", 23, 174.0, 0.00526},
	}
}

// Table lists the releases.
func (r FirefoxReleases) Table() table.Table {
	return table.Rows("The thesis's Table 2.1 and Appendix A", r).From(provenance.Source{Name: "Ó Ríordáin 2015", Kind: provenance.Published})
}
