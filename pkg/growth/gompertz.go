package growth

import "math"

// Gompertz is m(t) = a·(exp(−c·exp(−b·t)) − exp(−c))/(1 − exp(−c)), a Gumbel
// distribution for maxima cut off at time 0. If c > 1 the intensity peaks at log(c)/b.
const Gompertz Model = "gompertz"

func init() {
	definitions[Gompertz] = definition{
		params:  []string{"a", "b", "c"},
		shape:   func(x []float64) shape { return gumbelShape(x[0], x[1]) },
		natural: totalRateAndRatio,
		starts: func(s spread) [][]float64 {
			b := 1.28 / s.sd
			return [][]float64{{math.Log(b), math.Log(b) + b*s.mean - 0.58}, {-math.Log(s.mean), -math.Log(s.mean) - 1}, {0.5, 0.5}, {-0.5, 1}}
		},
		limits: []limit{
			{"c → 0", GoelOkumoto, func(p []float64) []float64 { return []float64{p[0], p[1], 0} }},
			{"c → ∞", risingExponential, tendTo(inf, 0, inf)},
		},
		finite: true,
	}
}

// gumbelShape returns the density of exp(−c·exp(−b·u)), up to a factor. With
// b·c as a coordinate, each limit lies along an axis.
func gumbelShape(logB, logBC float64) shape {
	b, c := math.Exp(logB), math.Exp(logBC-logB)
	logCDF := func(u float64) float64 { return -c * math.Exp(-b*u) }
	if b < 1 { // c may be huge, so the factor exp(−c) is left out
		logCDF = func(u float64) float64 { return -c * math.Expm1(-b*u) }
	}
	return shape{
		logRate: func(at instant) float64 { return logBC - b*at.u + logCDF(at.u) },
		logMass: func(from, to instant) float64 {
			return logCDF(to.u) + logDifference(0, c*math.Exp(-b*from.u)*math.Expm1(b*(from.u-to.u)))
		},
	}
}

// totalRateAndRatio returns a, b and c from the logarithms of b and b·c.
func totalRateAndRatio(c curve, x []float64) []float64 {
	return append(totalAndRate(c, x), math.Exp(x[1]-x[0]))
}
