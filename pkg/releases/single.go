package releases

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/bugcurve/bugcurve/pkg/events"
	"github.com/bugcurve/bugcurve/pkg/mcmc"
)

// SinglePriors are the priors of the Goel-Okumoto model of one series of n failures.
type SinglePriors struct {
	A Prior // zero means LogNormal(1.2 n, 1), as in the thesis
	B Prior // per unit of the data's time; zero means flat up to 100 over the mean failure time
}

// SingleOptions choose how to sample one series of failures.
type SingleOptions struct {
	Priors  SinglePriors
	Sampler mcmc.Sampler // "" means mcmc.NoUTurn
	// Step is the standard deviation of the Metropolis-Hastings walks on log a
	// and log b. With 0, warm-up tunes them.
	Step float64
	mcmc.Options
}

// single is the posterior of one series, which enters through three numbers.
type single struct {
	n, total, end float64
	SinglePriors
}

func newSingle(data events.Times, priors SinglePriors) (single, error) {
	if err := data.Validate(); err != nil {
		return single{}, err
	}
	s := single{n: float64(data.Len()), total: floats.Sum(data.At), end: data.End}
	if s.total == 0 {
		return single{}, errors.New("every failure falls at the origin, so the rate b has no upper limit")
	}
	s.A, s.B = cmp.Or(priors.A, LogNormal(1.2*s.n, 1)), cmp.Or(priors.B, Uniform(0, 100*s.n/s.total))
	return s, cmp.Or(s.A.validate("a"), s.B.validate("b"))
}

func (s single) logLikelihood(a, b float64) float64 {
	return s.n*math.Log(a*b) - b*s.total + a*math.Expm1(-b*s.end)
}

func (s single) logPosterior(a, b float64) float64 {
	if !(a > 0 && b > 0) {
		return math.Inf(-1)
	}
	priorA, _ := s.A.LogDensity(a)
	priorB, _ := s.B.LogDensity(b)
	return s.logLikelihood(a, b) + priorA + priorB
}

// logDensity is the posterior as an mcmc.Density, in the priors' unconstrained coordinates.
func (s single) logDensity(x, grad []float64) float64 {
	a, dLogA, jacobianA, dJacobianA := s.A.constrain(x[0])
	b, dLogB, jacobianB, dJacobianB := s.B.constrain(x[1])
	priorA, slopeA := s.A.LogDensity(a)
	priorB, slopeB := s.B.LogDensity(b)
	grad[0] = (s.n+a*math.Expm1(-b*s.end)+slopeA)*dLogA + dJacobianA
	grad[1] = (s.n-b*s.total-a*b*s.end*math.Exp(-b*s.end)+slopeB)*dLogB + dJacobianB
	return s.logLikelihood(a, b) + priorA + priorB + jacobianA + jacobianB
}

func (s single) start(rng *rand.Rand) []float64 {
	return []float64{s.A.unconstrain(s.n) + 2*rng.Float64() - 1, s.B.unconstrain(s.n/s.total) + 2*rng.Float64() - 1}
}

func (s single) natural(x, out []float64) {
	out[0], _, _, _ = s.A.constrain(x[0])
	out[1], _, _, _ = s.B.constrain(x[1])
}

func (s single) sweep(rng *rand.Rand, walk mcmc.Walk) mcmc.Sweep {
	v := make([]float64, 2)
	s.natural(s.start(rng), v)
	return mcmc.Sweep{
		Steps: []mcmc.Step{
			mcmc.Metropolis("a", &v[0], func(a float64) float64 { return s.logPosterior(a, v[1]) }, walk),
			mcmc.Metropolis("b", &v[1], func(b float64) float64 { return s.logPosterior(v[0], b) }, walk),
		},
		Record:     func(out []float64) { copy(out, v) },
		LogDensity: func() float64 { return s.logPosterior(v[0], v[1]) },
	}
}

// SampleSingle draws a and b of the Goel-Okumoto model for one series of failures.
func SampleSingle(ctx context.Context, data events.Times, options SingleOptions) (mcmc.Draws, error) {
	s, err := newSingle(data, options.Priors)
	if err != nil {
		return mcmc.Draws{}, err
	}
	var draws mcmc.Draws
	switch names := []string{"a", "b"}; options.Sampler {
	case "", mcmc.NoUTurn:
		// The posterior has a curved ridge towards large a, which needs small steps.
		options.TargetAccept = cmp.Or(options.TargetAccept, 0.95)
		target := mcmc.Target{Names: names, NewDensity: func() mcmc.Density { return s.logDensity }, Start: s.start}
		draws, err = mcmc.NUTS(ctx, target, options.Options)
		draws = draws.Transform(names, s.natural)
	case mcmc.MetropolisHastings:
		// A random walk needs many sweeps for one independent draw.
		options.Thin = cmp.Or(options.Thin, 20)
		walk := mcmc.Walk{Scale: options.Step, Log: true, Fixed: options.Step != 0}
		draws, err = mcmc.Gibbs(ctx, names, func(rng *rand.Rand) mcmc.Sweep { return s.sweep(rng, walk) }, options.Options)
	default:
		err = fmt.Errorf("%q is not a sampler: choose %s or %s", options.Sampler, mcmc.NoUTurn, mcmc.MetropolisHastings)
	}
	draws.Source = data.Source
	return draws, err
}
