package chart

import (
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/bugcurve/bugcurve/pkg/diagnose"
)

// Running draws a running statistic against time.
func Running(r diagnose.Running) Figure {
	return OverTime("The "+r.Name+" so far", r.Clock, r.Name).Line("", r.At, r.Values).From(r.Source)
}

// RunningLaplace is [Running] with the range in which a constant rate keeps the Laplace statistic.
func RunningLaplace(r diagnose.Running) Figure {
	const name = "95% range at a constant rate"
	edge := distuv.UnitNormal.Quantile(0.975)
	return Running(r).HLine(name, edge, Grey, Dashed).HLine(name, -edge, Grey, Dashed)
}

// UPlot draws u-plots. A curve above the diagonal belongs to forecasts that were too high.
func UPlot(plots ...diagnose.UPlot) Figure {
	f := New("Were the forecasts biased?", "u: the forecast chance of a value below the one observed", "share of forecasts with a smaller u").
		XRange(0, 1).YRange(0, 1).Line("unbiased", []float64{0, 1}, []float64{0, 1}, Grey, Dashed)
	for _, p := range plots {
		shares := Map(Seq(0, len(p.U)+1), func(i float64) float64 { return i / float64(len(p.U)) })
		f = f.Steps(p.Name, slices.Concat([]float64{0}, p.U, []float64{1}), append(shares, 1)).From(p.Source)
	}
	return f
}
