package growth

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/bugcurve/bugcurve/pkg/events"
	"github.com/bugcurve/bugcurve/pkg/fit"
	"github.com/bugcurve/bugcurve/pkg/internal/latest"
)

// RecentAverage is not a curve but the forecast that a curve must beat: the mean
// rate of the last six intervals, or of as many as it takes to hold five events.
// [Predict] and [Prequential] accept it for counts.
const RecentAverage Model = "recent average"

const (
	recentIntervals = 6
	recentEvents    = 5
)

// forecaster predicts counts from a fit.
type forecaster struct {
	fitted Result
	def    definition
	start  float64 // the time at which the fit's own clock reads 0
	// noise and doubt are the dispersions of single intervals, and of the
	// longer blocks that decide how well the parameters are known.
	noise, doubt float64
}

// newForecaster returns an error that wraps [fit.ErrFailed] if the data do not suit the model.
func newForecaster(ctx context.Context, data events.Counts, model Model) (f forecaster, err error) {
	if model == RecentAverage {
		model = Constant
		data, f.start = recent(data)
	}
	if f.fitted, err = Fit(ctx, data, model); errors.Is(err, events.ErrEmpty) {
		return forecaster{}, fmt.Errorf("%w: %w", fit.ErrFailed, err)
	} else if err != nil {
		return forecaster{}, err
	}
	f.def, err = f.fitted.effective()
	f.noise, f.doubt = atLeastPoisson(f.fitted.dispersion(data.Len())), atLeastPoisson(f.fitted.Dispersion())
	return f, err
}

// recent returns the last intervals on a clock of their own, and when that starts.
func recent(data events.Counts) (tail events.Counts, start float64) {
	first := data.Len()
	for held := 0; first > 0 && (data.Len()-first < recentIntervals || held < recentEvents); {
		first--
		held += data.N[first]
	}
	return latest.After(data, first)
}

// law returns the distribution of the count between two times.
func (f forecaster) law(from, to float64) countLaw {
	logMean := fit.Quantity{Of: func(x []float64) float64 {
		c := f.fitted.curveAt(f.def, x)
		return c.logHeight + c.logMass(instantAt((from-f.start)/c.span), instantAt((to-f.start)/c.span))
	}}
	e := f.fitted.Effective().Delta(logMean, 0)
	if math.IsNaN(e.SE) {
		e.SE = 0 // the curve has left the range of numbers
	}
	// The bounds keep a curve that has died out or exploded within arithmetic.
	mean := min(max(math.Exp(e.Value), 1e-12), 1e12)
	return countLaw{mean, (f.noise-1)/max(mean, 1) + f.doubt*e.SE*e.SE}
}
