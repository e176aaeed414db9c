package growth

// Constant is m(t) = a·t: no growth at all, and the curve to beat.
const Constant Model = "constant"

func init() {
	definitions[Constant] = definition{
		params:  []string{"a"},
		shape:   func([]float64) shape { return powerShape(1) },
		natural: func(c curve, _ []float64) []float64 { return []float64{c.intensity(c.span)} },
		starts:  startAt(nil),
	}
}
