package chart

import (
	"fmt"
	"math"
	"slices"

	"github.com/bugcurve/bugcurve/pkg/birth"
	"github.com/bugcurve/bugcurve/pkg/events"
	"github.com/bugcurve/bugcurve/pkg/table"
)

// BirthCounts draws the running count of events over the envelope of a process, under a name.
func BirthCounts(name string, e birth.Envelope) Figure {
	return Cumulative(e.Times).Titled("Events so far, observed and simulated").spreads(name, e, e.Counts).
		Line(name, spreadPositions(e.Counts), Map(e.Counts, func(s birth.Spread) float64 { return s.Median }))
}

// maxGapsDrawn is the most gaps that can be told apart as points.
const maxGapsDrawn = 3000

// BirthGaps draws the waits between events over the envelope of a process, with its MTBF.
func BirthGaps(name string, e birth.Envelope) Figure {
	f := New("Time between events, observed and simulated", "event number", "wait ("+e.Times.Clock.UnitName()+")").From(e.Times.Source).LogY().spreads(name, e, e.Gaps)
	if e.Times.Len() <= maxGapsDrawn {
		f = f.Points("observed", Seq(1, e.Times.Len()), e.Times.Gaps(), Ink, Thin)
	} else {
		f = f.Points("observed", spreadPositions(e.Gaps), Map(e.Gaps, func(s birth.Spread) float64 { return s.Observed }), Ink, Thin).
			Note("Long series show evenly spaced events only.")
	}
	return f.Line(name+": MTBF", spreadPositions(e.Gaps), e.MTBF)
}

func spreadPositions(spreads []birth.Spread) []float64 {
	return Map(spreads, func(s birth.Spread) float64 { return s.At })
}

func (f Figure) spreads(name string, e birth.Envelope, spreads []birth.Spread) Figure {
	if err := e.Times.Validate(); err != nil {
		return Failed(err)
	}
	lower, upper := Map(spreads, func(s birth.Spread) float64 { return s.Lower }), Map(spreads, func(s birth.Spread) float64 { return s.Upper })
	return f.Band(name, spreadPositions(spreads), lower, upper).
		Note(fmt.Sprintf("Bands hold %s%% of %s simulated histories.", table.Number(100*e.Level), table.Count(e.Runs)))
}

// BirthRescaled draws the distribution of rescaled waits against the diagonal,
// which it follows if the process is right.
func BirthRescaled(name string, r birth.Rescaled) Figure {
	if len(r.Residuals) == 0 {
		return Failed(events.ErrEmpty)
	}
	sorted := slices.Sorted(slices.Values(r.Residuals))
	var expected, observed []float64
	for i := 0; i < len(sorted); i += 1 + len(sorted)/maxGapsDrawn {
		expected, observed = append(expected, -math.Expm1(-sorted[i])), append(observed, float64(i+1)/float64(len(sorted)))
	}
	// Kolmogorov's 5% point, with Stephens's correction for small samples.
	root := math.Sqrt(float64(len(sorted)))
	reach, ends := 1.358/(root+0.12+0.11/root), []float64{0, 1}
	return New("Time rescaling", "share of waits that the process expects to be shorter", "share that are").From(r.Source).
		Band("where a right process stays, 95% of the time", ends, []float64{-reach, 1 - reach}, []float64{reach, 1 + reach}, Grey).
		Line(name, expected, observed).XRange(0, 1).YRange(0, 1)
}
