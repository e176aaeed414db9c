package hazard

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bugcurve/bugcurve/pkg/events"
	"github.com/bugcurve/bugcurve/pkg/fit"
	"github.com/bugcurve/bugcurve/pkg/internal/family"
	"github.com/bugcurve/bugcurve/pkg/internal/num"
)

// Family is a hazard rate of your own, for [FitFamily].
type Family struct {
	Name   string // unlike that of any [Model]
	Params []fit.Guess
	// Rate is zₖ for k ≥ 1, per unit of the data's time, with the parameters in the
	// order of Params. It must be positive for the failures seen, and not negative
	// for the next; later, a negative rate means that no fault is left. It is called
	// from several goroutines at once, and for a time to a target between whole k too.
	Rate func(params []float64, k float64) float64
}

// FitFamily fits a rate of your own by maximum likelihood. The result is ranked,
// drawn and given intervals like that of [Fit], but does not count the faults remaining.
//
// It is an error if the rate panics or breaks its rules at the starting values.
// A fit that is best at an end of a parameter's range is on the boundary; one
// that runs off to infinity fails.
func FitFamily(ctx context.Context, data events.Times, rate Family) (Result, error) {
	if err := data.Validate(); err != nil {
		return Result{}, err
	}
	if err := rate.validate(data.Len()); err != nil {
		return Result{}, fmt.Errorf("the rate %q: %w", rate.Name, err)
	}
	rate.Params = slices.Clone(rate.Params)
	return rate.fit(ctx, data)
}

func (f Family) space() family.Space { return family.NewSpace(f.Name, f.Params) }

func (f Family) validate(failures int) error {
	if _, taken := definitions[Model(f.Name)]; taken {
		return errors.New("a built-in model has that name: give yours another")
	}
	if f.Rate == nil {
		return errors.New("it has no Rate")
	}
	return f.space().Validate(func(params []float64) error { return f.check(params, failures) })
}

// check looks for a fault in the rates of the failures seen, and of the next.
func (f Family) check(params []float64, failures int) error {
	for k := 1; k <= failures+1; k++ {
		rate, err := family.Formula(f.Rate).Try(params, float64(k))
		if err != nil {
			return err
		}
		if !num.Finite(rate) || rate < 0 || rate == 0 && k <= failures {
			return fmt.Errorf("the rate for failure %d is %.4g, where it must be positive and finite", k, rate)
		}
	}
	return nil
}

func (f Family) fit(ctx context.Context, data events.Times) (Result, error) {
	r := Result{Times: data, Scale: 1, family: &f}
	s := newSample(data, nil)
	if reason := s.obstacle(len(f.Params)); reason != "" {
		r.Result = fit.Failure(f.Name, f.space().Free(), s.observations, reason)
		return r, nil
	}
	var err error
	if r.Result, err = f.likelihood(s, data).Maximize(ctx); err != nil {
		return Result{}, err
	}
	return r, nil
}

// likelihood sums over every gap, since the sample's nodes serve only a smooth rate.
func (f Family) likelihood(s *sample, data events.Times) family.Likelihood {
	gaps, quiet, meanGap := data.Gaps(), data.End-data.At[data.Len()-1], s.span/s.n
	return family.Likelihood{
		Space: f.space(), Data: s.observations, Offset: s.offset(),
		LogLik: func(params []float64) float64 {
			rate := family.Formula(f.Rate).With(params)
			next := rate(s.n + 1)
			if next < 0 {
				return math.NaN()
			}
			sum := -next * quiet
			for i, gap := range gaps {
				z := rate(float64(i + 1))
				sum += math.Log(z*meanGap) - z*gap + 1
			}
			return sum
		},
		Check: func(params []float64) error { return f.check(params, data.Len()) },
	}
}

// definition describes the family, or one of its limits.
func (f Family) definition(space family.Space) definition {
	return definition{
		params: space.Free(), signed: space.Signed(), absolute: true,
		form: func(x []float64, _ float64) form {
			rate := family.Formula(f.Rate).With(space.Values(x))
			return form{shape: func(k float64) float64 { return max(rate(k), 0) }}
		},
	}
}
