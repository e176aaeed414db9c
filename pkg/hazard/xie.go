package hazard

import "math"

// Xie is the model zₖ = lambda0·(N − k + 1)^alpha, in which the first faults to
// be found are the largest. It runs from [JelinskiMoranda] at alpha = 1 to
// [Moranda] as N and alpha grow together.
const Xie Model = "xie"

const exhaustedXie Model = "xie with no faults left"

func init() {
	alpha := func(x float64) float64 { return 1 + math.Exp(x) }
	definitions[Xie] = definition{
		params: []string{"lambda0", "N", "alpha"},
		shape: func(x []float64, n float64) func(float64) float64 {
			return faultsLeft(initialFaults(x, n), alpha(x[1]))
		},
		natural: func(scale float64, x []float64, n float64) []float64 {
			faults := initialFaults(x, n)
			return []float64{scale * math.Pow(faults, -alpha(x[1])), faults, alpha(x[1])}
		},
		starts: startAt([]float64{-2, -1}, []float64{0, 0.5}),
		faults: initialFaults,
		limits: []limit{
			{"N, alpha → ∞", Moranda, func(p []float64, _ float64) []float64 {
				if p[1] == 1 {
					return []float64{0, math.Inf(1), math.NaN()} // a constant rate needs no particular alpha
				}
				return []float64{0, math.Inf(1), math.Inf(1)}
			}},
			{"alpha → 1", JelinskiMoranda, func(p []float64, _ float64) []float64 { return []float64{p[1], p[0], 1} }},
			{"N → n", exhaustedXie, func(p []float64, n float64) []float64 { return []float64{p[0], n, p[1]} }},
		},
	}
	definitions[exhaustedXie] = definition{
		params: []string{"lambda0", "alpha"},
		shape:  func(x []float64, n float64) func(float64) float64 { return faultsLeft(n, alpha(x[0])) },
		natural: func(scale float64, x []float64, n float64) []float64 {
			return []float64{scale * math.Pow(n, -alpha(x[0])), alpha(x[0])}
		},
		starts: startAt([]float64{0}),
		faults: allFound,
		limits: []limit{{"alpha → 1", exhaustedJelinskiMoranda, func(p []float64, _ float64) []float64 { return []float64{p[0], 1} }}},
	}
}
