package growth

import "math"

// GoelOkumoto is m(t) = a·(1 − exp(−b·t)): a faults are expected in all, and
// each is found at rate b.
const GoelOkumoto Model = "goel-okumoto"

// risingExponential is λ(t) = a·exp(b·t), which S-shaped curves become when
// their peak moves out of sight.
const risingExponential Model = "rising exponential"

func init() {
	definitions[GoelOkumoto] = definition{
		params:  []string{"a", "b"},
		shape:   func(x []float64) shape { return exponentialShape(-math.Exp(x[0])) },
		natural: totalAndRate,
		starts:  func(s spread) [][]float64 { return [][]float64{{-2}, {0}, {-math.Log(s.mean)}} },
		limits:  []limit{{"a → ∞", Constant, tendTo(inf, 0)}},
		finite:  true,
	}
	definitions[risingExponential] = definition{
		params:  []string{"a", "b"},
		shape:   func(x []float64) shape { return exponentialShape(math.Exp(x[0])) },
		natural: func(c curve, x []float64) []float64 { return []float64{c.intensity(0), math.Exp(x[0]) / c.span} },
		starts:  func(s spread) [][]float64 { return [][]float64{{-2}, {0}, {-math.Log(1.001 - s.mean)}} },
		limits:  []limit{{"b → 0", Constant, func(p []float64) []float64 { return []float64{p[0], 0} }}},
	}
}

// exponentialShape returns the rate exp(slope·u).
func exponentialShape(slope float64) shape {
	logSize := math.Log(math.Abs(slope))
	return shape{
		logRate: func(at instant) float64 { return slope * at.u },
		logMass: func(from, to instant) float64 {
			return logDifference(max(slope*from.u, slope*to.u), min(slope*from.u, slope*to.u)) - logSize
		},
	}
}

func totalAndRate(c curve, x []float64) []float64 {
	return []float64{c.total(), math.Exp(x[0]) / c.span}
}
