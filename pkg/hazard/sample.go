package hazard

import (
	"math"

	"github.com/bugcurve/bugcurve/pkg/events"
	"github.com/bugcurve/bugcurve/pkg/fit"
	"github.com/bugcurve/bugcurve/pkg/internal/chebyshev"
)

// sample holds gaps in the form the likelihood needs. Both of its sums are over
// smooth functions of k, so a few hundred weighted nodes stand for any number of
// gaps, and a fit costs the same for a million reports as for a thousand.
type sample struct {
	nodes          []node
	n              float64 // gaps
	failures       float64 // gaps that end in a failure of the kind that is modelled
	span           float64
	firstGapIsZero bool
	observations   fit.Observations
}

type node struct {
	k        float64
	failures float64
	exposure float64 // as a share of the span
}

// newSample prepares valid data. counts says whether failure i is of the kind
// that is modelled; nil means that all are.
func newSample(data events.Times, counts func(i int) bool) *sample {
	n := data.Len()
	s := &sample{n: float64(n), span: data.End, firstGapIsZero: data.At[0] == 0,
		observations: fit.Observations{N: n, Digest: data.Digest(), Source: data.Source}}
	exposure := data.Gaps()
	if quiet := data.End - data.At[n-1]; quiet > 0 {
		exposure = append(exposure, quiet)
	}
	k, failures := make([]float64, len(exposure)), make([]float64, len(exposure))
	for i := range k {
		k[i], exposure[i] = float64(i+1), exposure[i]/data.End
		if i < n && (counts == nil || counts(i)) {
			failures[i] = 1
			s.failures++
		}
	}
	// A rate is singular only at the two ends of the series, so a panel may be
	// as wide as it is far from them. The first panels are exact.
	panel := func(from, to, distance int) {
		counted := chebyshev.Rule{Nodes: k[from:to], Weights: failures[from:to]}.Compress(nil, float64(distance))
		waited := chebyshev.Rule{Nodes: k[from:to], Weights: exposure[from:to]}.Compress(nil, float64(distance))
		for j, at := range counted.Nodes {
			s.nodes = append(s.nodes, node{at, counted.Weights[j], waited.Weights[j]})
		}
	}
	for from, to := 0, len(k); from < to; {
		width := max(from, 32)
		head := min(from+width, (from+to+1)/2)
		tail := max(to-width, head)
		panel(from, head, from)
		panel(tail, to, from)
		from, to = head, tail
	}
	return s
}

// offset is the log-likelihood of the constant rate.
func (s *sample) offset() float64 { return s.failures * (math.Log(s.failures/s.span) - 1) }

// logLik is the gain over the constant rate, when the model expects
// exp(excess) times the failures that were seen.
func (s *sample) logLik(excess float64, shape func(k float64) float64) float64 {
	logs, exposure := 0.0, 0.0
	for _, at := range s.nodes {
		rate := shape(at.k)
		exposure += at.exposure * rate
		if at.failures != 0 {
			logs += at.failures * math.Log(rate)
		}
	}
	if exposure < 1e-200 {
		return math.NaN() // rounding near underflow would look like a maximum
	}
	return logs + s.failures*(excess-math.Expm1(excess)-math.Log(exposure))
}

// scale returns the factor that turns shape into the rate.
func (s *sample) scale(excess float64, shape func(k float64) float64) float64 {
	exposure := 0.0
	for _, at := range s.nodes {
		exposure += at.exposure * shape(at.k)
	}
	return math.Exp(excess) * s.failures / (exposure * s.span)
}
