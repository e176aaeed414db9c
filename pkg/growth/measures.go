package growth

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bugcurve/bugcurve/pkg/fit"
	"github.com/bugcurve/bugcurve/pkg/table"
)

// MeasureOptions say what [Measures] estimates. The zero value is usable.
type MeasureOptions struct {
	Mission float64 // a length of time for "reliability"; 0 leaves that out
	Target  float64 // an intensity for "time to target"; 0 leaves that out
	// Dispersion widens the intervals for counts that vary so many times more
	// than Poisson; see [Result.Dispersion]. Anything below 1, or NaN, means 1.
	Dispersion float64
	Level      float64 // 0 means 0.95
}

// Measures returns what a fit says at the end of observation, with
// profile-likelihood intervals: the "intensity", the "MTBF", the faults
// "remaining" if the curve has a finite number, the "reliability" over a mission,
// and the further "time to target" after which the intensity stays below a target.
func Measures(ctx context.Context, r Result, options MeasureOptions) (fit.Intervals, error) {
	if !(options.Mission >= 0 && options.Target >= 0) || math.IsInf(options.Dispersion, 1) {
		return fit.Intervals{}, fmt.Errorf("the mission (%v) and the target (%v) must not be negative, and the dispersion (%v) must be finite",
			options.Mission, options.Target, options.Dispersion)
	}
	def, s, err := r.reopen()
	if err != nil {
		return fit.Intervals{}, err
	}
	during := measure{"reliability", func(c curve) float64 { return c.between(c.span, c.span+options.Mission) }}
	reached := measure{"time to target", func(c curve) float64 { return c.settles(options.Target) }}
	measures := def.standing()
	if options.Mission > 0 {
		measures = append(measures, during)
	}
	if options.Target > 0 {
		measures = append(measures, reached)
	}
	var quantities []fit.Quantity
	for _, m := range measures {
		quantities = append(quantities, m.quantity(r, def))
	}
	dispersion := atLeastPoisson(options.Dispersion)
	problem, fitted := temper(s.problem(Model(r.Model)), r.Result, dispersion)
	in, err := fit.Profile(ctx, problem, fitted, options.Level, quantities...)
	if err != nil {
		return fit.Intervals{}, err
	}
	for i, m := range measures {
		e := &in.Estimates[i]
		e.Settle(r.evaluate(m.of))
		switch m.name {
		case during.name:
			*e = fit.Estimate{Name: e.Name, Value: math.Exp(-e.Value), SE: math.Exp(-e.Value) * e.SE, Lower: math.Exp(-e.Upper), Upper: math.Exp(-e.Lower)}
		case reached.name:
			e.Value, e.Lower, e.Upper = max(0, e.Value-s.span), max(0, e.Lower-s.span), max(0, e.Upper-s.span)
			if e.Value == 0 {
				e.SE = nan
			}
		}
	}
	rate := in.Estimates[0]
	mtbf := fit.Estimate{Name: "MTBF", Value: 1 / rate.Value, SE: rate.SE / (rate.Value * rate.Value), Lower: 1 / rate.Upper, Upper: 1 / rate.Lower}
	in.Estimates = slices.Insert(in.Estimates, 1, mtbf)
	if dispersion > 1 {
		in.Method += ", widened for a dispersion of " + table.Number(dispersion)
	}
	return in, nil
}

// temper returns the quasi-likelihood: the same optimum, with the evidence divided by a dispersion.
func temper(p fit.Problem, r fit.Result, dispersion float64) (fit.Problem, fit.Result) {
	logLik := p.LogLik
	p.LogLik = func(x []float64) float64 { return logLik(x) / dispersion }
	r.LogLik = p.Offset + (r.LogLik-p.Offset)/dispersion
	r.PointCov = slices.Clone(r.PointCov)
	for i, row := range r.PointCov {
		r.PointCov[i] = floats.ScaleTo(make([]float64, len(row)), dispersion, row)
	}
	return p, r
}

// TimeToTarget returns how long after the end of observation the intensity falls
// below a target for good: 0 if it already has, and infinity if it never does.
func (r Result) TimeToTarget(intensity float64) float64 {
	return r.evaluate(func(c curve) float64 { return max(0, c.settles(intensity)-c.span) })
}

// settles returns the last time at which the intensity is above a target. Every
// curve has at most one peak, so the search finds that and then descends.
func (c curve) settles(target float64) float64 {
	const far = 40.0 // in log time
	excess := func(log float64) float64 {
		return c.logHeight + c.logRate(instantAtLog(log)) - math.Log(target*c.span)
	}
	switch {
	case !(target >= 0):
		return nan
	case target == 0 || excess(far) > 0:
		return inf
	}
	low, high := -far, far
	for high-low > 1e-9 && !(excess(low) > 0) {
		// Rounding can flatten the start of a rising curve, and only underflow its end.
		left, right := (2*low+high)/3, (low+2*high)/3
		if excess(right) >= excess(left) && excess(right) > -inf {
			low = left
		} else {
			high = right
		}
	}
	if !(excess(low) > 0) {
		return 0
	}
	for step := far; step > 1e-16; step /= 2 {
		if excess(low+step) > 0 {
			low += step
		}
	}
	return c.span * math.Exp(low)
}
