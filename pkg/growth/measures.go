package growth

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/bugcurve/bugcurve/pkg/fit"
	measures "github.com/bugcurve/bugcurve/pkg/internal/measure"
)

// MeasureOptions say what [Measures] estimates. For the dispersion, see [Result.Dispersion].
type MeasureOptions fit.MeasureOptions

// Measures returns what a fit says at the end of observation, with intervals: the
// "intensity", the "MTBF", the faults "remaining" if the curve has a finite number,
// the "reliability" over a mission, and the further "time to target" after which the
// intensity stays below a target.
func Measures(ctx context.Context, r Result, options MeasureOptions) (fit.Intervals, error) {
	var problem fit.Problem
	_, err := r.effective()
	// The likelihood takes a pass over the data to rebuild, and only intervals need it.
	if err == nil && options.Method != fit.NoIntervals {
		_, problem, err = r.reopen()
	}
	if err != nil {
		return fit.Intervals{}, err
	}
	def := r.definition()
	return measures.Subject{
		Fitted: r.fitted(), End: r.End(), Finite: def.finite, Problem: problem,
		Signed: def.isSigned,
		At:     func(x []float64) measures.Standing { return standing{r.curveAt(def, x)} },
		Refit: func(ctx context.Context, rng *rand.Rand) (measures.Fitted, error) {
			again, err := r.replicate(ctx, rng)
			if err != nil {
				return measures.Fitted{}, err
			}
			return again.fitted(), nil
		},
	}.Intervals(ctx, fit.MeasureOptions(options))
}

// fitted is for a fit that did not fail.
func (r Result) fitted() measures.Fitted {
	def, _ := r.effective()
	return measures.Fitted{Result: r.Result, Standing: standing{r.curveAt(def, r.Effective().Point)}}
}

// standing is a curve at the end of observation.
type standing struct{ curve }

func (s standing) Intensity() float64             { return s.intensity(s.span) }
func (s standing) Remaining() float64             { return s.remaining() }
func (s standing) Hazard(mission float64) float64 { return s.between(s.span, s.span+mission) }
func (s standing) Reaches(target float64) float64 { return s.settles(target) }

// TimeToTarget returns how long after the end of observation the intensity falls
// below a target for good: 0 if it already has, and infinity if it never does.
func (r Result) TimeToTarget(intensity float64) float64 {
	return r.evaluate(func(c curve) float64 { return max(0, c.settles(intensity)-c.span) })
}

// far stands for infinity, in log time.
const far = 40.0

// settles returns the last time at which the intensity is above a target.
func (c curve) settles(target float64) float64 {
	excess := func(log float64) float64 {
		return c.logHeight + c.logRate(instantAtLog(log)) - math.Log(target*c.span)
	}
	switch {
	case !(target >= 0):
		return nan
	case target == 0 || excess(far) > 0:
		return inf
	}
	bracket := bracketOnePeak
	if c.manyPeaks {
		bracket = bracketManyPeaks
	}
	low, step := bracket(excess)
	for ; step > 1e-16; step /= 2 {
		if excess(low+step) > 0 {
			low += step
		}
	}
	return c.span * math.Exp(low)
}

// bracketOnePeak returns a log time at which excess is positive, and a width within
// which it stops being so for good. If it never is positive, they are −∞ and 0.
func bracketOnePeak(excess func(log float64) float64) (low, width float64) {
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
		return -inf, 0
	}
	return low, far
}

// bracketManyPeaks is as bracketOnePeak. It walks back from the far future, in steps
// that are finest near the present. low is NaN if the formula gives out above the target.
func bracketManyPeaks(excess func(log float64) float64) (low, width float64) {
	later := nan
	for low = far; low > -far; low -= width {
		here := excess(low)
		switch {
		case here > 0 && math.IsNaN(later):
			return nan, 0
		case here > 0:
			return low, width / 2
		}
		later, width = here, 0.02*(1+math.Abs(low))
	}
	return -inf, 0
}
