package hazard

import (
	"math"

	"github.com/bugcurve/bugcurve/pkg/events"
	"github.com/bugcurve/bugcurve/pkg/fit"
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
	exact := make([]node, n, n+1)
	for i, gap := range data.Gaps() {
		exact[i] = node{k: float64(i + 1), exposure: gap / data.End}
		if counts == nil || counts(i) {
			exact[i].failures = 1
			s.failures++
		}
	}
	if quiet := data.End - data.At[n-1]; quiet > 0 {
		exact = append(exact, node{k: s.n + 1, exposure: quiet / data.End})
	}
	// Rates change fastest at the two ends, so the panels double away from each.
	for width := 2 * nodesPerPanel; len(exact) > 0; width = (n + 1 - len(exact)) / 2 {
		head := min(width, (len(exact)+1)/2)
		tail := max(head, len(exact)-width)
		s.nodes = append(append(s.nodes, compress(exact[:head])...), compress(exact[tail:])...)
		exact = exact[head:tail]
	}
	return s
}

const nodesPerPanel = 14

func compress(exact []node) []node {
	if len(exact) <= 2*nodesPerPanel {
		return exact
	}
	lo, hi := exact[0].k, exact[len(exact)-1].k
	nodes := make([]node, nodesPerPanel)
	var bary, basis [nodesPerPanel]float64
	for j := range nodes {
		angle := math.Pi * (float64(j) + 0.5) / nodesPerPanel
		nodes[j].k = (lo+hi)/2 + (hi-lo)/2*math.Cos(angle)
		bary[j] = math.Sin(angle) * float64(1-2*(j%2))
	}
	for _, e := range exact {
		sum := 0.0
		for j := range nodes {
			basis[j] = bary[j] / (e.k - nodes[j].k)
			sum += basis[j]
		}
		for j := range nodes {
			nodes[j].failures += e.failures * basis[j] / sum
			nodes[j].exposure += e.exposure * basis[j] / sum
		}
	}
	return nodes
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
