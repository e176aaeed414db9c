package hazard

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/bugcurve/bugcurve/pkg/events"
	"github.com/bugcurve/bugcurve/pkg/fit"
	"github.com/bugcurve/bugcurve/pkg/provenance"
)

// Result is a fitted hazard-rate model. Its predictions come from the limiting
// model if the fit is on the boundary, and are NaN if it failed.
type Result struct {
	fit.Result
	Times events.Times // the data
	Scale float64      // with the working point, it determines the rates

	// family is set by FitFamily. It holds just what the user wrote, so that a cache
	// can follow the formula's code, and sees that the result cannot be stored.
	family *Family
}

// Fit fits a model by maximum likelihood.
func Fit(ctx context.Context, data events.Times, model Model) (Result, error) {
	if err := data.Validate(); err != nil {
		return Result{}, err
	}
	return newSample(data, nil).fit(ctx, data, model)
}

// Compare fits the models, or all of [Models] if none is given, and ranks them.
func Compare(ctx context.Context, data events.Times, models ...Model) (fit.Ranking[Result], error) {
	if err := data.Validate(); err != nil {
		return nil, err
	}
	if len(models) == 0 {
		models = Models()
	}
	s := newSample(data, nil)
	fitOne := func(ctx context.Context, model Model) (Result, error) { return s.fit(ctx, data, model) }
	return fit.Compare(ctx, models, fitOne)
}

func (s *sample) fit(ctx context.Context, data events.Times, model Model) (Result, error) {
	def, err := model.definition()
	if err != nil {
		return Result{}, err
	}
	if reason := s.obstacle(len(def.params)); reason != "" {
		return Result{Result: fit.Failure(string(model), def.params, s.observations, reason), Times: data}, nil
	}
	fitted, err := fit.Maximize(ctx, model.problem(s))
	if err != nil {
		return Result{}, err
	}
	r := Result{Result: fitted, Times: data}
	if shape := r.shape(); shape != nil {
		r.Scale = s.scale(0, shape)
	}
	if s.firstGapIsZero && mixtures[model].geometric > 1 {
		r.Warnings = append(r.Warnings, "The first gap is zero, so a term that acts on it alone makes the likelihood "+
			"infinite. This is the best fit without such a term.")
	}
	return r, nil
}

// obstacle says why a model with some free parameters cannot be fitted, if it cannot.
func (s *sample) obstacle(free int) string {
	if failures := int(s.failures); failures < free {
		return fmt.Sprintf("Its %d parameters need at least as many failures, and there are %d.", free, failures)
	}
	return ""
}

// definition returns the model that was fitted. It is empty if that is unknown.
func (r Result) definition() definition {
	if r.family != nil {
		return r.family.definition(r.family.space())
	}
	return definitions[Model(r.Model)]
}

// effective returns the model that predictions come from, with its working
// point less the scale. It reports false if there is none.
func (r Result) effective() (definition, []float64, bool) {
	e := r.Effective()
	def, known := definitions[Model(e.Model)]
	if r.family != nil {
		def, known = r.family.definition(r.family.space().Effective(r.Result)), true
	}
	if !known || e.Status != fit.Converged || len(e.Point) != len(def.params) {
		return definition{}, nil, false
	}
	return def, def.lessScale(e.Point), true
}

func (r Result) shape() func(k float64) float64 {
	def, x, ok := r.effective()
	if !ok {
		return nil
	}
	return def.shape(x, float64(r.Times.Len()))
}

// Rate returns zₖ, the failure rate while waiting for failure k ≥ 1.
func (r Result) Rate(k int) float64 { return r.rates()(k) }

// rates returns [Result.Rate] with the model built once, for use over many failures.
func (r Result) rates() func(k int) float64 {
	shape := r.shape()
	return func(k int) float64 {
		if shape == nil || k < 1 {
			return math.NaN()
		}
		return r.Scale * shape(float64(k))
	}
}

// MTBF returns the mean wait for failure k. It is infinite once no fault is left.
func (r Result) MTBF(k int) float64 { return 1 / r.Rate(k) }

// Reliability returns the chance that the wait for failure k is longer than x.
func (r Result) Reliability(k int, x float64) float64 { return math.Exp(-r.Rate(k) * math.Max(x, 0)) }

// Remaining returns the number of faults not yet found. It is infinite for a
// model that never runs out of them, and NaN for a [Family].
func (r Result) Remaining() float64 {
	def, x, ok := r.effective()
	n := float64(r.Times.Len())
	switch {
	case !ok || r.family != nil:
		return math.NaN()
	case def.faults == nil:
		return math.Inf(1)
	default:
		return def.faults(x, n) - n
	}
}

// Residuals returns each gap divided by its fitted mean. If the model is right,
// they are independent and exponential with mean 1.
func (r Result) Residuals() []float64 {
	residuals, rateOf := r.Times.Gaps(), r.rates()
	for i := range residuals {
		residuals[i] *= rateOf(i + 1)
	}
	return residuals
}

// HeldOut returns the log-likelihood of what longer holds beyond the data that the
// model was fitted to. It is −∞ if the model had run out of faults by then.
func (r Result) HeldOut(longer events.Times) float64 {
	logLik, from, rateOf := 0.0, r.Times.End, r.rates()
	for i := r.Times.Len(); i < longer.Len(); i++ {
		rate := rateOf(i + 1)
		logLik += math.Log(rate) - rate*(longer.At[i]-from)
		from = longer.At[i]
	}
	if quiet := longer.End - from; quiet > 0 {
		logLik -= rateOf(longer.Len()+1) * quiet
	}
	return logLik
}

// Simulate draws new data from the fit, observed as the real data were: up to
// the same number of failures, or to the same time if they ended in a quiet stretch.
func (r Result) Simulate(src rand.Source) (events.Times, error) {
	shape := r.shape()
	if shape == nil || src == nil || r.Times.Len() == 0 {
		return events.Times{}, fmt.Errorf("simulating %s needs a fit that did not fail, and a random source", r.Model)
	}
	random, n := rand.New(src), r.Times.Len()
	byTime := r.Times.End > r.Times.At[n-1]
	drawn := events.Times{Clock: r.Times.Clock, Source: provenance.Simulation("fitted " + r.Model)}
	for k := 1; byTime || k <= n; k++ {
		rate := r.Scale * shape(float64(k))
		if math.IsNaN(rate) || k > 100*n+1e5 { // only a Family's can be
			return events.Times{}, fmt.Errorf("simulating %s: the rate is undefined or explodes by failure %d",
				r.Model, k)
		}
		drawn.End += random.ExpFloat64() / rate
		if byTime && drawn.End > r.Times.End {
			drawn.End = r.Times.End
			break
		}
		drawn.At = append(drawn.At, drawn.End)
	}
	return drawn, drawn.Validate()
}
