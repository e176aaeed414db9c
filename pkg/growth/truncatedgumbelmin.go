package growth

import "math"

// TruncatedGumbelMin is m(t) = a·(1 − exp(−c·(exp(b·t) − 1))), a Gumbel
// distribution for minima cut off at time 0. If c < 1 the intensity peaks at −log(c)/b.
const TruncatedGumbelMin Model = "truncated-gumbel-min"

func init() {
	definitions[TruncatedGumbelMin] = definition{
		params: []string{"a", "b", "c"},
		shape: func(x []float64) shape {
			b, c := math.Exp(x[0]), math.Exp(x[1]-x[0])
			return fromHazard(func(at instant) (float64, float64) { return c * math.Expm1(b*at.u), x[1] + b*at.u })
		},
		natural: totalRateAndRatio,
		starts: func(s spread) [][]float64 {
			b := 1.28 / s.sd
			return [][]float64{{math.Log(b), math.Log(b) - b*s.mean - 0.58}, {-1, -math.Log(s.mean)}, {0, 0}, {0.5, -1.5}}
		},
		limits: []limit{
			{"b → 0", GoelOkumoto, func(p []float64) []float64 { return []float64{p[0], 0, inf} }},
			{"c → 0", risingExponential, func(p []float64) []float64 { return []float64{inf, p[1], 0} }},
		},
		finite: true,
	}
}
