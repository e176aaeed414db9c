// Package fit is the fitting core that every model shares: maximum likelihood,
// standard errors, intervals and comparison.
//
// Reliability models often have no finite optimum: when the data show no growth,
// the likelihood keeps rising as the number of faults goes to infinity. An
// optimiser then stops at some large number that looks like an estimate. This
// package does not report such a number. A [Problem] lists the simpler models
// that lie on its boundary; [Maximize] fits those too, and when one of them does
// as well as any interior point, the result is [Boundary] and names it.
//
// For a maximised log-likelihood ℓ with p free parameters and n observations,
//
//	AIC = 2p − 2ℓ,   BIC = p·log n − 2ℓ.
//
// Standard errors come from the observed information −∂²ℓ. A profile interval
// holds the values of a quantity that cost at most χ²₁(level)/2 of ℓ.
package fit

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/bugcurve/bugcurve/pkg/internal/num"
	"github.com/bugcurve/bugcurve/pkg/provenance"
)

// Observations identifies what a likelihood is a likelihood of.
type Observations struct {
	N      int    // the sample size in BIC
	Digest string // equal only for the same observations
	Source provenance.Source
}

// Problem is a likelihood to maximise over a working point x. Working
// coordinates should be unconstrained, free of the unit of time, and of order 1.
type Problem struct {
	Model  string   // unique among a problem and all its limits
	Params []string // names of the parameters that are reported
	Data   Observations

	// LogLik may return NaN or -Inf where the model is not defined.
	LogLik func(x []float64) float64
	// Offset is a constant part of the log-likelihood. Keeping the terms that
	// depend on the unit of time here makes the search the same in any unit.
	Offset float64
	// Grad and Hess are optional derivatives of LogLik. With both, the search
	// uses Newton's method; without them, finite differences.
	Grad func(grad, x []float64)
	Hess func(hess *mat.SymDense, x []float64)
	// Natural maps a working point to the values of Params. Nil is the identity.
	Natural func(x []float64) []float64

	Starts [][]float64 // at least one
	// Solved is the number of leading coordinates that are at their optimum in
	// every start whatever the others are, such as a scale with a closed form.
	// The search skips them; standard errors and intervals do not.
	Solved int
	Limits []Limit
}

// Limit is a model that a Problem approaches at the edge of its parameter space.
type Limit struct {
	When    string // such as "N → ∞"
	Problem Problem
	// Params maps the limit's reported parameters to those of the model that
	// approaches it: infinite where one grows without bound, and NaN where one
	// is left undetermined. Nil leaves them all undetermined.
	Params func(limit []float64) []float64
}

func (p Problem) validate() error {
	if p.LogLik == nil || len(p.Starts) == 0 {
		return fmt.Errorf("problem %q needs a log-likelihood and a starting point", p.Model)
	}
	for _, start := range p.Starts {
		if len(start) != len(p.Starts[0]) || len(start) == 0 || p.Solved < 0 || len(start) < p.Solved {
			return fmt.Errorf("problem %q has starting points of unequal or too short length", p.Model)
		}
	}
	if got := len(p.natural(p.Starts[0])); got != len(p.Params) {
		return fmt.Errorf("problem %q names %d parameters and gives %d", p.Model, len(p.Params), got)
	}
	return nil
}

func (p Problem) natural(x []float64) []float64 {
	if p.Natural == nil {
		return slices.Clone(x)
	}
	return p.Natural(x)
}

// ErrFailed is returned when more is asked of a fit whose status is [Failed].
var ErrFailed = errors.New("the fit failed")

func allFinite(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return !num.Finite(v) })
}
