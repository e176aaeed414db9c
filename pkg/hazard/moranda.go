package hazard

import "math"

// Moranda is the geometric model zₖ = D·c^(k−1): the rate starts at D, and each
// fix multiplies it by c. It never runs out of faults.
const Moranda Model = "moranda"

func init() {
	definitions[Moranda] = definition{
		params: []string{"D", "c"},
		shape: func(x []float64, n float64) func(float64) float64 {
			decay := decayPerFix(x[0], n)
			return func(k float64) float64 { return math.Exp(-decay * (k - 1)) }
		},
		natural: func(scale float64, x []float64, n float64) []float64 {
			return []float64{scale, math.Exp(-decayPerFix(x[0], n))}
		},
		starts: startAt([]float64{0}),
		limits: []limit{{"c → 1", Constant, func(p []float64, _ float64) []float64 { return []float64{p[0], 1} }}},
	}
}

// decayPerFix returns −log c from the logarithm of the decay over all n gaps,
// which unlike c is of order 1 for any amount of data.
func decayPerFix(x, n float64) float64 { return math.Exp(x) / n }
