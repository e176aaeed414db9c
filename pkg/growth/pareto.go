package growth

import "math"

// Pareto is m(t) = a·(1 − (1 + t/scale)^−shape), the Lomax distribution: faults
// are found at rates that differ from one to the next.
const Pareto Model = "pareto"

func init() {
	definitions[Pareto] = definition{
		params: []string{"a", "shape", "scale"},
		// With shape/(shape + 1) in the second coordinate, each limit lies along the first.
		shape: func(x []float64) shape {
			k, logPace := math.Exp(x[0]), x[1]-softplus(x[0])
			pace := math.Exp(logPace)
			return fromHazard(func(at instant) (float64, float64) {
				age := math.Log1p(pace * at.u)
				return k * age, x[0] + logPace - age
			})
		},
		natural: func(c curve, x []float64) []float64 {
			return []float64{c.total(), math.Exp(x[0]), c.span * math.Exp(softplus(x[0])-x[1])}
		},
		starts: func(s spread) [][]float64 { return [][]float64{{0, -s.logMean}, {-1, -1.5 * s.logMean}, {0, -1}} },
		limits: []limit{
			{"shape → ∞", GoelOkumoto, func(p []float64) []float64 { return []float64{p[0], inf, inf} }},
			{"shape → 0", MusaOkumoto, func(p []float64) []float64 { return []float64{inf, 0, 1 / (p[0] * p[1])} }},
		},
		finite: true,
		spikes: true,
	}
}
