package releases

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// compressionTolerance is the error allowed in the log-likelihood of all unlabelled reports together.
	compressionTolerance = 0.01
	// maxMargin bounds how far above the highest rate at the mode the compression is refined.
	maxMargin = 1000
)

// cheapestLimit returns the lowest rate limit, and so the fewest nodes, that
// leaves a thousandth of the tolerance at the mode. The bound that a limit
// guarantees is far from tight, because errors of either sign cancel.
func (d *density) cheapestLimit(unlabelled, mode []float64, topRate float64) float64 {
	e := d.newEvaluator()
	e.place(mode)
	want, limit := e.plainSum(unlabelled), topRate/16
	for ; limit < 2*topRate; limit *= 2 {
		d.include(unlabelled, limit)
		e = d.newEvaluator()
		if e.place(mode); math.Abs(e.sumUnlabelled(e.state)-want) < compressionTolerance/1000 {
			break
		}
	}
	return limit
}

// compressionError compares the compressed sum over the unlabelled reports with
// the plain one, at the first draw and at the one with the highest rate.
func (r run) compressionError(unlabelled []float64) float64 {
	if len(unlabelled) == 0 {
		return 0
	}
	e := r.density.newEvaluator()
	var first, fastest []float64
	topRate := 0.0
	r.raw.Transform(nil, func(x, _ []float64) {
		if first == nil {
			first = slices.Clone(x)
		}
		if e.place(x); floats.Max(e.state.rate) >= topRate {
			fastest, topRate = slices.Clone(x), floats.Max(e.state.rate)
		}
	})
	worst := 0.0
	for _, x := range [][]float64{first, fastest} {
		e.place(x)
		worst = max(worst, math.Abs(e.sumUnlabelled(e.state)-e.plainSum(unlabelled)))
	}
	return worst
}

// plainSum is sumUnlabelled, report by report. Its curves start on the common axis.
func (e *evaluator) plainSum(unlabelled []float64) float64 {
	curves := make([]Curve, e.releases)
	for k := range curves {
		curves[k] = Curve{A: math.Exp(e.state.logA[k]), Rates: e.state.rate[k*e.phases : (k+1)*e.phases]}
		for _, c := range e.cells[k*e.phases : (k+1)*e.phases] {
			curves[k].Starts = append(curves[k].Starts, c.start)
		}
	}
	sum := 0.0
	for _, t := range unlabelled {
		total := 0.0
		for _, c := range curves {
			if t >= c.Starts[0] {
				total += c.Intensity(t)
			}
		}
		sum += math.Log(total)
	}
	return sum
}
