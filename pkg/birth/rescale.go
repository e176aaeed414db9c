package birth

import (
	"context"

	"github.com/bugcurve/bugcurve/pkg/diagnose"
	"github.com/bugcurve/bugcurve/pkg/events"
	"github.com/bugcurve/bugcurve/pkg/table"
)

// Rescaled is the time-rescaling test of a process.
type Rescaled struct {
	// Residuals are the integrals of the rate over each wait. If the process is
	// right, they are independent and exponential with mean 1.
	Residuals []float64
	diagnose.Test
}

// Rescale tests whether data could have come from a process. For a process that
// was fitted to them the p-value is too large: a rejection stands, but a pass
// means less than it seems.
func Rescale(ctx context.Context, data events.Times, p Process) (Rescaled, error) {
	if err := data.Validate(); err != nil {
		return Rescaled{}, err
	}
	integrals, err := integratedRates(ctx, data, p, 0, 0)
	if err != nil {
		return Rescaled{}, err
	}
	r := Rescaled{Residuals: integrals[:data.Len()]}
	if r.Test, err = diagnose.KSExponential(r.Residuals); err != nil {
		return Rescaled{}, err
	}
	r.Source = data.Source
	return r, nil
}

// Table shows the test.
func (r Rescaled) Table() table.Table { return r.Test.Table().Titled("Time-rescaling test") }
