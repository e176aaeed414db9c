package chart

import (
	"fmt"

	"github.com/bugcurve/bugcurve/pkg/shipping"
	"github.com/bugcurve/bugcurve/pkg/table"
)

// ShippingUtility draws the utility of each testing time relative to the best:
// what is expected, and a band for a single release.
func ShippingUtility(d shipping.Decision) Figure {
	var days, expected, lower, upper []float64
	for _, p := range d.Curve {
		days, expected, lower, upper = append(days, p.Days), append(expected, p.Utility-d.Utility.Value), append(lower, p.Lower), append(upper, p.Upper)
	}
	name := fmt.Sprintf("expected, with %s%% of releases", table.Number(100*d.Options.Level))
	return New("Utility with "+d.Options.String(), "days of testing", "utility relative to T* (bugs found in testing)").
		Band(name, days, lower, upper).Line(name, days, expected).
		VLine(fmt.Sprintf("T* = %.0f days", d.Best), d.Best, Ink, Dashed).From(d.Source).warned(d.Warnings)
}

// ShippingSensitivity draws how a quantity answers to a cost, with a band for
// single releases whose parameters were known.
func ShippingSensitivity(s shipping.Sensitivity) Figure {
	var costs, values, lower, upper []float64
	for _, r := range s.Rows {
		costs, values, lower, upper = append(costs, r.Cost), append(values, r.Value), append(lower, r.Lower), append(upper, r.Upper)
	}
	name := fmt.Sprintf("by expected utility, with %s%% of releases in hindsight", table.Number(100*s.Level))
	return New(s.Title, string(s.Cost), s.Quantity).Band(name, costs, lower, upper).Line(name, costs, values).From(s.Source).warned(s.Warnings)
}
