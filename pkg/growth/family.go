package growth

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bugcurve/bugcurve/pkg/fit"
	"github.com/bugcurve/bugcurve/pkg/internal/family"
	"github.com/bugcurve/bugcurve/pkg/internal/num"
)

// Family is a curve of your own, for [FitFamily].
type Family struct {
	Name   string // unlike that of any [Model]
	Params []fit.Guess
	// Mean is m(t), with t in the data's unit and the parameters in the order of
	// Params. It must never fall, and is counted from its value at time 0. It is
	// called from several goroutines at once.
	Mean func(params []float64, t float64) float64
}

// FitFamily fits a curve of your own to times or counts by maximum likelihood.
// The result is ranked, drawn and given intervals like that of [Fit].
//
// It is an error if the mean panics, is not finite or falls at the starting
// values. A fit that is best at an end of a parameter's range is on the boundary;
// one that runs off to infinity fails.
func FitFamily[D Data](ctx context.Context, data D, curve Family) (Result, error) {
	s, err := newSample(data)
	if err != nil {
		return Result{}, err
	}
	if err := curve.validate(s.span); err != nil {
		return Result{}, fmt.Errorf("the curve %q: %w", curve.Name, err)
	}
	curve.Params = slices.Clone(curve.Params)
	return curve.fit(ctx, s)
}

func (f Family) space() family.Space { return family.NewSpace(f.Name, f.Params) }

func (f Family) validate(span float64) error {
	if _, taken := definitions[Model(f.Name)]; taken || Model(f.Name) == RecentAverage {
		return errors.New("a built-in curve has that name: give yours another")
	}
	if f.Mean == nil {
		return errors.New("it has no Mean")
	}
	return f.space().Validate(func(params []float64) error { return f.check(params, span) })
}

// check looks for a fault in the mean on a grid over the time observed.
func (f Family) check(params []float64, span float64) error {
	const steps = 1000
	means := make([]float64, steps+1)
	timeAt := func(i int) float64 { return span * float64(i) / steps }
	for i := range means {
		var err error
		if means[i], err = family.Formula(f.Mean).Try(params, timeAt(i)); err != nil {
			return err
		}
		if !num.Finite(means[i]) {
			return fmt.Errorf("the mean is %v at time %.4g", means[i], timeAt(i))
		}
	}
	slack := roundingSlack * math.Abs(means[steps])
	for i := range steps {
		if means[i+1] < means[i]-slack {
			return fmt.Errorf("the mean falls after time %.4g, which a running count cannot", timeAt(i))
		}
	}
	return nil
}

func (f Family) fit(ctx context.Context, s *sample) (Result, error) {
	r := Result{Times: s.times, Counts: s.counts, family: &f}
	def := f.definition(f.space(), s.span)
	if reason := s.obstacle(def, len(def.params)); reason != "" {
		r.Result = fit.Failure(f.Name, def.params, s.observations, reason)
		return r, nil
	}
	var err error
	if r.Result, err = f.maximize(ctx, s); err != nil {
		return Result{}, err
	}
	if r.Status == fit.Failed && s.atZero > 0 {
		r.Warnings = append(r.Warnings, "Events fall at time 0, where the intensity may be zero or infinite. "+
			"If so, start the clock earlier, or fit counts per interval.")
	}
	return r, nil
}

// maximize uses the compressed sample if the curve is smooth enough for it, both
// where the search starts and where it ends.
func (f Family) maximize(ctx context.Context, s *sample) (fit.Result, error) {
	exact := s.uncompressed()
	if f.smooth(f.space().Start(), s, exact) {
		r, err := f.likelihood(s).Maximize(ctx)
		if err != nil || f.smooth(f.space().Reached(r), s, exact) {
			return r, err
		}
	}
	return f.likelihood(exact).Maximize(ctx)
}

// smooth reports whether compressing the data leaves the likelihood of some parameters as it was.
func (f Family) smooth(params []float64, compressed, exact *sample) bool {
	logLik := func(s *sample) float64 { return s.offset + f.likelihood(s).LogLik(params) }
	return math.Abs(logLik(compressed)-logLik(exact)) < 1e-5+1e-9*exact.n
}

func (f Family) likelihood(s *sample) family.Likelihood {
	return family.Likelihood{
		Space: f.space(), Data: s.observations, Offset: s.offset,
		LogLik: func(params []float64) float64 {
			sh := f.at(params, s.span).shape()
			return s.logLik(sh.logMass(origin, present)-math.Log(s.n), sh)
		},
		Check: func(params []float64) error { return f.check(params, s.span) },
	}
}

// definition describes the family, or one of its limits, for a span of time.
func (f Family) definition(space family.Space, span float64) definition {
	return definition{
		params:   space.Free(),
		signed:   space.Signed(),
		form:     func(x []float64) form { return form{shape: f.at(space.Values(x), span).shape()} },
		absolute: true,
		finite:   num.Finite(f.at(f.space().Start(), span).total()),
	}
}

func (f Family) at(params []float64, span float64) givenMean {
	mean := family.Formula(f.Mean).With(params)
	atOrigin := mean(0)
	return func(u float64) float64 { return mean(u*span) - atOrigin }
}
