package mcmc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/bugcurve/bugcurve/pkg/internal/num"
)

// A metric is an estimate L Lᵀ of the target's covariance. The sampler moves as
// if in the coordinates L⁻¹x, where the target is about as wide in every direction.
type metric struct {
	covariance [][]float64 // as in Chain.InverseMetric
	scale      []float64   // L, if it is diagonal
	upper      [][]float64 // otherwise the rows of Lᵀ, each from its diagonal on
}

func unitMetric(n int) metric {
	ones := slices.Repeat([]float64{1}, n)
	return metric{covariance: [][]float64{ones}, scale: ones}
}

// whiten replaces a gradient g by Lᵀg.
func (m *metric) whiten(g []float64) {
	if m.upper == nil {
		floats.Mul(g, m.scale)
	}
	for i, row := range m.upper {
		g[i] = floats.Dot(row, g[i:])
	}
}

// move adds step · L · momentum to x.
func (m *metric) move(x []float64, step float64, momentum []float64) {
	for i, scale := range m.scale {
		x[i] += step * scale * momentum[i]
	}
	for i, row := range m.upper {
		floats.AddScaled(x[i:], step*momentum[i], row)
	}
}

// estimateMetric returns the metric of draws in the rows of x, or false if a
// coordinate did not move.
func estimateMetric(x *mat.Dense, dense bool) (metric, bool) {
	draws, n := x.Dims()
	variance, scale, column := make([]float64, n), make([]float64, n), make([]float64, draws)
	for i := range n {
		variance[i] = stat.Variance(mat.Col(column, i, x), nil)
		if scale[i] = math.Sqrt(variance[i]); !num.Finite(scale[i]) || floats.Min(column) == floats.Max(column) {
			return metric{}, false
		}
	}
	if !dense {
		return metric{covariance: [][]float64{variance}, scale: scale}, true
	}

	// Few draws in many dimensions give a singular matrix, so correlations are shrunk.
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, x, nil)
	covariance.ScaleSym(float64(draws)/(float64(draws)+float64(n)/4+1), &covariance)
	for i, v := range variance {
		covariance.SetSym(i, i, v)
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(&covariance) {
		return metric{}, false
	}
	var m metric
	for i := range n {
		m.covariance = append(m.covariance, mat.Row(nil, i, &covariance))
		m.upper = append(m.upper, mat.Row(nil, i, cholesky.RawU())[i:])
	}
	return m, true
}
