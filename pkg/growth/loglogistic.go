package growth

import "math"

// LogLogistic is m(t) = a/(1 + (t/scale)^−shape).
const LogLogistic Model = "log-logistic"

func init() {
	definitions[LogLogistic] = definition{
		params:   []string{"a", "shape", "scale"},
		shape:    func(x []float64) shape { return overLogTime(logisticShape(x[1], math.Exp(x[0]))) },
		natural:  totalShapeAndScale,
		starts:   logTimeStarts(1.81, 0),
		limits:   []limit{towardPower},
		finite:   true,
		singular: true,
	}
}
