// Package chebyshev replaces a sum of a smooth function over many points by a
// weighted sum over a few nodes.
//
// On a piece where f is smooth it is close to the polynomial through its values
// at n Chebyshev nodes xⱼ, so that
//
//	Σᵢ f(tᵢ) ≈ Σⱼ wⱼ f(xⱼ),   wⱼ = Σᵢ ℓⱼ(tᵢ),
//
// with ℓⱼ the Lagrange polynomials. The weights do not depend on f. They are
// found once, and a likelihood then costs the same for any number of points.
package chebyshev

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// Rule is a weighted sum. Weights may be negative.
type Rule struct {
	Nodes   []float64 // ascending
	Weights []float64
}

const (
	// tolerance bounds the error at one point, relative to the size of the
	// function. Errors change sign along a piece, so those of a sum mostly cancel.
	tolerance = 1e-7
	maxNodes  = 16
)

// Compress returns the rule for the sum over points of any function that is
// smooth from each break up to, but not including, the next.
//
// reach says how smooth: the function must be analytic within that distance of
// the real line. It is s for a Cauchy density of scale s, and π/b for the
// logarithm of a sum of exponentials with rates up to b. A reach of 0 gives the
// plain sum, and no rule has more nodes than there are points.
func Compress(points, breaks []float64, reach float64) Rule {
	plain := Rule{slices.Clone(points), slices.Repeat([]float64{1}, len(points))}
	slices.Sort(plain.Nodes)
	return plain.Compress(breaks, reach)
}

// Compress is the function of that name for a sum that already has weights, one for each node.
func (r Rule) Compress(breaks []float64, reach float64) Rule {
	var short Rule
	for _, at := range slices.Sorted(slices.Values(breaks)) {
		var piece Rule
		piece, r = r.cut(sort.SearchFloat64s(r.Nodes, at))
		short.add(piece, reach)
	}
	short.add(r, reach)
	return short
}

func (r Rule) cut(n int) (before, after Rule) {
	return Rule{r.Nodes[:n], r.Weights[:n]}, Rule{r.Nodes[n:], r.Weights[n:]}
}

func (r *Rule) add(piece Rule, reach float64) {
	points := piece.Nodes
	if len(points) == 0 {
		return
	}
	first, last := points[0], points[len(points)-1]
	if first == last {
		r.Nodes, r.Weights = append(r.Nodes, first), append(r.Weights, floats.Sum(piece.Weights))
		return
	}
	centre, radius := (first+last)/2, (last-first)/2
	// Each node divides the error by the size of the largest Bernstein ellipse within reach.
	needed := max(2, math.Ceil(-math.Log(tolerance)/math.Asinh(reach/radius)))
	switch {
	case !(reach > 0) || len(points) <= maxNodes && float64(len(points)) <= needed:
		r.Nodes, r.Weights = append(r.Nodes, points...), append(r.Weights, piece.Weights...)
	case needed <= maxNodes:
		r.interpolate(piece, centre, radius, int(needed))
	default:
		before, after := piece.cut(min(max(sort.SearchFloat64s(points, centre), 1), len(points)-1))
		r.add(before, reach)
		r.add(after, reach)
	}
}

// interpolate finds the weights from the sums of the Chebyshev polynomials over the points.
func (r *Rule) interpolate(piece Rule, centre, radius float64, n int) {
	moments := make([]float64, n)
	for i, t := range piece.Nodes {
		x, weight := (t-centre)/radius, piece.Weights[i]
		moments[0] += weight
		for degree, previous, current := 1, 1.0, x; degree < n; degree++ {
			moments[degree] += weight * current
			previous, current = current, 2*x*current-previous
		}
	}
	for j := range n {
		angle := math.Pi * (float64(n-j) - 0.5) / float64(n)
		weight := moments[0]
		for degree := 1; degree < n; degree++ {
			weight += 2 * moments[degree] * math.Cos(float64(degree)*angle)
		}
		r.Nodes, r.Weights = append(r.Nodes, centre+radius*math.Cos(angle)), append(r.Weights, weight/float64(n))
	}
}
