package growth

import "math"

// Frechet is m(t) = a·exp(−(t/scale)^−shape).
const Frechet Model = "frechet"

func init() {
	definitions[Frechet] = definition{
		params: []string{"a", "shape", "scale"},
		shape:  func(x []float64) shape { return overLogTime(gumbelShape(x[0], x[1])) },
		natural: func(c curve, x []float64) []float64 {
			k := math.Exp(x[0])
			return []float64{c.total(), k, c.span * math.Exp((x[1]-x[0])/k)}
		},
		starts: func(s spread) [][]float64 {
			k := 1.28 / s.logSD
			return [][]float64{{math.Log(k), math.Log(k) + k*s.logMean - 0.58}, {math.Log(k / 4), math.Log(k / 2)}, {-3, -math.Log(s.logSD)}}
		},
		limits:   []limit{{"shape → 0", Power, tendTo(inf, 0, inf)}},
		finite:   true,
		singular: true,
	}
}
