package defecttype_test

import (
	"testing"

	"github.com/bugcurve/bugcurve/datasets/datatest"
	"github.com/bugcurve/bugcurve/pkg/bugs"
	"github.com/bugcurve/bugcurve/pkg/defecttype"
)

// BenchmarkFitCPython is the fit that scripts/bench sets beside R's glm.
func BenchmarkFitCPython(b *testing.B) {
	data, err := defecttype.Classify(datatest.Load(b, "cpython-issues"), bugs.Label, []string{"type-security"})
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		if _, err := defecttype.Fit(b.Context(), data, defecttype.LogPoisson); err != nil {
			b.Fatal(err)
		}
	}
}
