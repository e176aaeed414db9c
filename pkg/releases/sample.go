package releases

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bugcurve/bugcurve/pkg/mcmc"
)

// Sample draws from the posterior of a model with NUTS. Its cost hardly depends
// on the number of reports.
func Sample(ctx context.Context, data Data, options Options) (Posterior, error) {
	r, err := sample(ctx, data, options)
	return r.Posterior, err
}

// A run is a Posterior with the density and the raw draws behind it.
type run struct {
	Posterior
	density *density
	raw     mcmc.Draws
}

// compressionTolerance is the error allowed in the log-likelihood of all unlabelled reports together.
const compressionTolerance = 0.01

func sample(ctx context.Context, data Data, options Options) (run, error) {
	options, err := options.resolved(data)
	if err != nil {
		return run{}, err
	}
	var unlabelled []float64
	if options.Model == Joint {
		unlabelled = data.unlabelled()
		slices.Sort(unlabelled)
	}
	d := newDensity(data, options)
	d.include(unlabelled, 2*d.guess(len(unlabelled)))
	mode, topRate, err := d.standardise(ctx)
	if err != nil {
		return run{}, err
	}
	// The compression is checked against the plain sum, and refined if the
	// chains went to higher rates than it can follow.
	for margin := 2.0; margin < 1000; margin *= 4 {
		d.include(unlabelled, margin*topRate)
		raw, err := mcmc.NUTS(ctx, d.target(mode), options.Options)
		if err != nil {
			return run{}, err
		}
		raw.Source, options.Options = data.Source, raw.Options
		r := run{Posterior{Options: options, Data: data, Draws: raw.Transform(d.names(), d.newEvaluator().report)}, d, raw}
		if r.compressionError(unlabelled) <= compressionTolerance {
			r.Summary = r.Draws.Summary()
			return r, nil
		}
	}
	return run{}, errors.New("some release's rate is too poorly known to evaluate the unlabelled reports accurately: give b a firmer prior")
}

func (d *density) target(mode []float64) mcmc.Target {
	return mcmc.Target{
		Names:      mcmc.Indexed("x", d.size()),
		NewDensity: func() mcmc.Density { return d.newEvaluator().logDensity },
		Start: func(rng *rand.Rand) []float64 {
			x := slices.Clone(mode)
			for i := range x {
				x[i] += 4*rng.Float64() - 2
			}
			return x
		},
	}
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
