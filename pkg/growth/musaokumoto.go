package growth

import "math"

// MusaOkumoto is m(t) = log(1 + a·b·t)/b: the intensity starts at a, and each
// event multiplies it by about exp(−b).
const MusaOkumoto Model = "musa-okumoto"

func init() {
	definitions[MusaOkumoto] = definition{
		params: []string{"a", "b"},
		shape: func(x []float64) shape {
			ab := math.Exp(x[0])
			return shape{
				logRate: func(at instant) float64 { return x[0] - math.Log1p(ab*at.u) },
				logMass: func(from, to instant) float64 { return math.Log(math.Log1p(ab * (to.u - from.u) / (1 + ab*from.u))) },
			}
		},
		natural: func(c curve, _ []float64) []float64 { return []float64{c.intensity(0), math.Exp(-c.logHeight)} },
		starts:  func(s spread) [][]float64 { return [][]float64{{-2}, {0}, {-s.logMean}, {-2 * s.logMean}} },
		limits:  []limit{{"b → 0", Constant, func(p []float64) []float64 { return []float64{p[0], 0} }}},
		spikes:  true,
	}
}
