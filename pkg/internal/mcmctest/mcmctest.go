// Package mcmctest holds the checks that every Bayesian model should pass.
package mcmctest

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/bugcurve/bugcurve/pkg/internal/parallel"
	"github.com/bugcurve/bugcurve/pkg/mcmc"
)

// CheckGradient compares the gradient of a density at x with central differences.
func CheckGradient(t testing.TB, density mcmc.Density, x []float64) {
	t.Helper()
	const step = 1e-5
	grad, scratch := make([]float64, len(x)), make([]float64, len(x))
	for i := range grad {
		grad[i] = math.NaN() // the density must overwrite it
	}
	value := density(x, grad)
	rounding := 1e-14 * math.Abs(value) / step
	f := func(x []float64) float64 { return density(x, scratch) }
	for i, want := range fd.Gradient(nil, f, x, &fd.Settings{Formula: fd.Central, Step: step}) {
		if !(math.Abs(grad[i]-want) <= 1e-6*(1+math.Abs(want))+rounding) {
			t.Errorf("gradient %d is %v; finite differences give %v", i, grad[i], want)
		}
	}
}

// Trial draws parameters from the prior, simulates data from them, and samples
// the posterior of those data. truth is in the order of the draws' names, and
// may stop short of the last. The seed of the sampler should come from rng.
type Trial func(rng *rand.Rand) (truth []float64, draws mcmc.Draws, err error)

// falseAlarm is the chance that Calibrate fails a correct sampler.
const falseAlarm = 0.001

// Calibrate runs simulation-based calibration (Talts et al., 2018), and fails
// the test unless every variable passes.
func Calibrate(t testing.TB, trials int, trial Trial) {
	t.Helper()
	names, p := Uniformity(t, trials, trial)
	for i, name := range names {
		if !(p[i] >= falseAlarm/float64(len(names))) {
			t.Errorf("%s is not calibrated: its ranks in %d trials have p = %.2g", name, trials, p[i])
		}
	}
}

// Uniformity returns a p-value for each variable. If the sampler is right, the
// rank of the truth among 19 well-spaced draws is uniform. The test is Neyman's
// smooth test of order two, which looks for what faults cause: ranks that lean
// to one side (bias), or pile up at the ends or the middle (the wrong spread).
func Uniformity(t testing.TB, trials int, trial Trial) (names []string, p []float64) {
	t.Helper()
	const kept = 19
	type outcome struct {
		names []string
		ranks []float64 // spread over (0, 1)
	}
	outcomes, err := parallel.Map(t.Context(), "", trials, func(_ context.Context, i int) (outcome, error) {
		rng := parallel.Stream(0, i)
		truth, draws, err := trial(rng)
		if err != nil {
			return outcome{}, err
		}
		o := outcome{names: draws.Names[:len(truth)]}
		for v, name := range o.names {
			values, below, tied := draws.Of(name), 0.0, 0.0
			for j := range kept {
				if value := values[j*len(values)/kept]; value < truth[v] {
					below++
				} else if value == truth[v] {
					tied++
				}
			}
			o.ranks = append(o.ranks, (below+(tied+1)*rng.Float64())/(kept+1))
		}
		return o, nil
	})
	if err != nil {
		t.Fatal(err)
	}
	names = outcomes[0].names
	for v := range names {
		var lean, spread float64
		for _, o := range outcomes {
			u := 2*o.ranks[v] - 1
			lean, spread = lean+math.Sqrt(3)*u, spread+math.Sqrt(5)*(3*u*u-1)/2
		}
		p = append(p, distuv.ChiSquared{K: 2}.Survival((lean*lean+spread*spread)/float64(trials)))
	}
	return names, p
}
