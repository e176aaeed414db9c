package hazard

// Constant is the model without growth, zₖ = lambda, which all the others have as a limit.
const Constant Model = "constant"

func init() {
	definitions[Constant] = definition{
		params:  []string{"lambda"},
		shape:   func([]float64, float64) func(float64) float64 { return func(float64) float64 { return 1 } },
		natural: func(scale float64, _ []float64, _ float64) []float64 { return []float64{scale} },
		starts:  startAt(nil),
	}
}
