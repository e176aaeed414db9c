package birth

import (
	"context"
	"math"

	"github.com/bugcurve/bugcurve/pkg/events"
)

// LogLik returns the log-likelihood of data under a process.
func LogLik(ctx context.Context, data events.Times, p Process) (float64, error) {
	if err := data.Validate(); err != nil {
		return math.NaN(), err
	}
	return logLikAfter(ctx, data, p, 0, 0)
}

// logLikAfter is the log-likelihood of what follows the known events and a time.
func logLikAfter(ctx context.Context, data events.Times, p Process, known int, after float64) (float64, error) {
	integrals, err := integratedRates(ctx, data, p, known, after)
	if err != nil {
		return math.NaN(), err
	}
	total := -integrals[len(integrals)-1]
	for i, at := range data.At[known:] {
		total += math.Log(p.Rate(known+i+1, at)) - integrals[i]
	}
	return total, nil
}

// integratedRates returns the integrated rate over each of those waits, and over the last quiet stretch.
func integratedRates(ctx context.Context, data events.Times, p Process, known int, after float64) ([]float64, error) {
	waits, err := waitingOf(p)
	integrals := make([]float64, data.Len()-known+1)
	for i := 0; i < len(integrals) && err == nil; i++ {
		end := data.End
		if known+i < data.Len() {
			end = data.At[known+i]
		}
		if integrals[i], err = waits.integral(known+i+1, after, end); err == nil && i%1024 == 0 {
			err = ctx.Err()
		}
		after = end
	}
	return integrals, err
}
