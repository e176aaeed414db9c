package fit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/bugcurve/bugcurve/pkg/internal/num"
	"github.com/bugcurve/bugcurve/pkg/provenance"
	"github.com/bugcurve/bugcurve/pkg/table"
)

// Estimate is a number with its uncertainty. What is not known is NaN.
type Estimate struct {
	Name  string  `table:"quantity"`
	Value float64 `table:"estimate"`
	SE    float64 `table:"standard error"`
	Lower float64 `table:"lower"`
	Upper float64 `table:"upper"`
}

// Contains reports whether v lies in the interval.
func (e Estimate) Contains(v float64) bool { return e.Lower <= v && v <= e.Upper }

// String returns the value with its interval, such as "7.99 (0.8 to 210)".
func (e Estimate) String() string {
	if math.IsNaN(e.Lower) && math.IsNaN(e.Upper) {
		return table.Number(e.Value)
	}
	return fmt.Sprintf("%s (%s to %s)", table.Number(e.Value), table.Number(e.Lower), table.Number(e.Upper))
}

// Intervals are estimates that were made in one way.
type Intervals struct {
	Model     string
	Method    string // such as "profile likelihood"
	Level     float64
	Estimates []Estimate
	Warnings  []string
	Source    provenance.Source
}

// Get returns the estimate with a name. Its numbers are NaN if there is none.
func (in Intervals) Get(name string) Estimate {
	if i := slices.IndexFunc(in.Estimates, func(e Estimate) bool { return e.Name == name }); i >= 0 {
		return in.Estimates[i]
	}
	return unknown(name)
}

// Table lists the estimates.
func (in Intervals) Table() table.Table {
	title := fmt.Sprintf("%s: %s%% intervals by %s", in.Model, table.Number(100*in.Level), in.Method)
	return table.Rows(title, in.Estimates).From(in.Source).Warn(in.Warnings...)
}

func unknown(name string) Estimate {
	return Estimate{name, math.NaN(), math.NaN(), math.NaN(), math.NaN()}
}

// Level returns the coverage that an option asks for, where 0 means 0.95.
func Level(option float64) (float64, error) {
	switch {
	case option == 0:
		return 0.95, nil
	case option > 0 && option < 1:
		return option, nil
	default:
		return 0, fmt.Errorf("level %v must lie between 0 and 1, such as 0.95", option)
	}
}

// Quantity is a function of a problem's working point.
type Quantity struct {
	Name     string
	Of       func(x []float64) float64
	Positive bool // its interval is found on the log scale, and stays positive
}

// scaled returns the quantity on the scale where its interval is found.
func (q Quantity) scaled(x []float64) float64 {
	if q.Positive {
		return math.Log(q.Of(x))
	}
	return q.Of(x)
}

func (q Quantity) unscale(v float64) float64 {
	if q.Positive {
		return math.Exp(v)
	}
	return v
}

// Delta returns a quantity with its delta-method standard error and Wald
// interval, where level 0 means 0.95. It is quick, and good in large samples.
// Unless the fit converged, all its numbers are NaN.
func (r Result) Delta(q Quantity, level float64) Estimate {
	e := unknown(q.Name)
	level, err := Level(level)
	if err != nil || r.Status != Converged || q.Of == nil {
		return e
	}
	if e.Value = q.Of(r.Point); !num.Finite(e.Value) {
		return e
	}
	e.SE = r.standardError(q.Of)
	centre, half := e.Value, distuv.UnitNormal.Quantile((1+level)/2)*e.SE
	if q.Positive {
		centre, half = math.Log(e.Value), half/e.Value
	}
	e.Lower, e.Upper = q.unscale(centre-half), q.unscale(centre+half)
	return e
}

func (r Result) standardError(of func(x []float64) float64) float64 {
	if len(r.Point) == 0 || len(r.PointCov) != len(r.Point) {
		return math.NaN()
	}
	grad := fd.Gradient(nil, of, r.Point, &fd.Settings{Formula: fd.Central})
	variance := 0.0
	for i, row := range r.PointCov {
		variance += grad[i] * floats.Dot(row, grad)
	}
	return math.Sqrt(variance)
}
