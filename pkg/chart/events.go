package chart

import (
	"slices"

	"github.com/bugcurve/bugcurve/pkg/events"
)

// Cumulative draws the running count of events as a staircase named "observed".
func Cumulative(data events.Times) Figure {
	x := slices.Concat([]float64{0}, data.At, []float64{data.End})
	y := append(Seq(0, data.Len()+1), float64(data.Len()))
	return OverTime("Events so far", data.Clock, "cumulative count").Steps("observed", x, y, Ink).From(data.Source)
}

// PerInterval draws the count in each interval as a staircase named "observed".
func PerInterval(data events.Counts) Figure {
	x, y := slices.Concat([]float64{0}, data.Ends), data.Floats()
	if len(y) > 0 {
		y = append(y, y[len(y)-1])
	} else {
		x = nil
	}
	return OverTime("Events per interval", data.Clock, "count per interval").Steps("observed", x, y, Ink).
		HLine("", 0, Grey, Thin).From(data.Source)
}
