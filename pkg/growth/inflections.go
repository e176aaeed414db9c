package growth

import "math"

// InflectionS is m(t) = a·(1 − exp(−b·t))/(1 + c·exp(−b·t)), a logistic curve
// cut off at time 0. If c > 1 the intensity peaks at log(c)/b.
const InflectionS Model = "inflection-s"

func init() {
	definitions[InflectionS] = definition{
		params:  []string{"a", "b", "c"},
		shape:   func(x []float64) shape { return logisticShape(-x[1], math.Exp(x[0])) },
		natural: func(c curve, x []float64) []float64 { return append(totalAndRate(c, x), math.Exp(x[1])) },
		starts: func(s spread) [][]float64 {
			b := 1.81 / s.sd
			return [][]float64{{math.Log(b), b * s.mean}, {-math.Log(s.mean), -1}, {0.5, 0}, {1, 2}}
		},
		limits: []limit{
			{"c → 0", GoelOkumoto, func(p []float64) []float64 { return []float64{p[0], p[1], 0} }},
			{"c → ∞", risingExponential, func(p []float64) []float64 { return []float64{inf, p[1], inf} }},
		},
		finite: true,
	}
}

// logisticShape returns the density of 1/(1 + exp(−intercept − slope·u)).
func logisticShape(intercept, slope float64) shape {
	logSlope := math.Log(slope)
	return shape{
		logRate: func(at instant) float64 {
			z := intercept + slope*at.u
			return logSlope + z - 2*softplus(z)
		},
		logMass: func(from, to instant) float64 {
			return logDifference(0, slope*(from.u-to.u)) - softplus(intercept+slope*from.u) - softplus(-intercept-slope*to.u)
		},
	}
}
