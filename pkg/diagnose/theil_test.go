package diagnose_test

import (
	"math"
	"testing"

	"github.com/bugcurve/bugcurve/pkg/diagnose"
)

func TestTheilU(t *testing.T) {
	actual := []float64{10, 13, 9}
	for want, forecast := range map[float64][]float64{0: {99, 13, 9}, 1: {0, 10, 13}, 0.4: {10, 11, 9}} {
		if u, err := diagnose.TheilU(actual, forecast); err != nil || math.Abs(u-want) > 1e-12 {
			t.Errorf("U of %v = %v, %v; want %v", forecast, u, err, want)
		}
	}
	for _, forecast := range [][]float64{nil, {1, 2}, {1, math.NaN(), 3}} {
		if _, err := diagnose.TheilU(actual, forecast); err == nil {
			t.Errorf("%v gave no error", forecast)
		}
	}
}
