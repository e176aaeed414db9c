package growth

import "math"

// Weibull is m(t) = a·(1 − exp(−(t/scale)^shape)).
const Weibull Model = "weibull"

func init() {
	definitions[Weibull] = definition{
		params: []string{"a", "shape", "scale"},
		shape: func(x []float64) shape {
			k := math.Exp(x[0])
			return fromHazard(func(at instant) (float64, float64) {
				z := x[1] + k*at.log
				return math.Exp(z), z + x[0] - at.log
			})
		},
		natural:  totalShapeAndScale,
		starts:   logTimeStarts(1.28, -0.58),
		limits:   []limit{towardPower},
		finite:   true,
		singular: true,
	}
}

// totalShapeAndScale is for a distribution of z = x[1] + exp(x[0])·log u.
func totalShapeAndScale(c curve, x []float64) []float64 {
	k := math.Exp(x[0])
	return []float64{c.total(), k, c.span * math.Exp(-x[1]/k)}
}

// logTimeStarts matches the moments of log time to those of z, and also tries
// curves that are still far from their end.
func logTimeStarts(sd, mean float64) func(spread) [][]float64 {
	return func(s spread) [][]float64 {
		k := sd / s.logSD
		return [][]float64{{math.Log(k), mean - k*s.logMean}, {-math.Log(s.logSD), -1}, {0, 0}}
	}
}
