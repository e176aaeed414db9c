package hazard

import "math"

// JelinskiMoranda is the model zₖ = phi·(N − k + 1): there are N faults at the
// start, each fails at rate phi, and each failure removes one. N is a real
// number, and not below the number of failures seen.
const JelinskiMoranda Model = "jelinski-moranda"

const exhaustedJelinskiMoranda Model = "jelinski-moranda with no faults left"

func init() {
	definitions[JelinskiMoranda] = definition{
		params: []string{"N", "phi"},
		shape:  func(x []float64, n float64) func(float64) float64 { return faultsLeft(initialFaults(x, n), 1) },
		natural: func(scale float64, x []float64, n float64) []float64 {
			return []float64{initialFaults(x, n), scale / initialFaults(x, n)}
		},
		starts: startAt([]float64{-1}),
		faults: initialFaults,
		limits: []limit{
			{"N → ∞", Constant, func([]float64, float64) []float64 { return []float64{math.Inf(1), 0} }},
			{"N → n", exhaustedJelinskiMoranda, func(p []float64, n float64) []float64 { return []float64{n, p[0]} }},
		},
	}
	definitions[exhaustedJelinskiMoranda] = definition{
		params:  []string{"phi"},
		shape:   func(_ []float64, n float64) func(float64) float64 { return faultsLeft(n, 1) },
		natural: func(scale float64, _ []float64, n float64) []float64 { return []float64{scale / n} },
		starts:  startAt(nil),
		faults:  allFound,
	}
}

// initialFaults returns N from x[0], the logarithm of faults left per fault found.
func initialFaults(x []float64, n float64) float64 { return n * (1 + math.Exp(x[0])) }

func allFound(_ []float64, n float64) float64 { return n }

// faultsLeft returns the share of N faults left before failure k, to a power.
func faultsLeft(faults, power float64) func(k float64) float64 {
	return func(k float64) float64 { return math.Exp(power * math.Log1p(-math.Min(1, (k-1)/faults))) }
}
