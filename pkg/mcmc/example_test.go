package mcmc_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/bugcurve/bugcurve/pkg/mcmc"
)

// The rate of failures after 30 in 10 days, with a prior that is flat in its logarithm.
func ExampleNUTS() {
	density := func(x, grad []float64) float64 {
		expected := 10 * math.Exp(x[0])
		grad[0] = 30 - expected
		return 30*x[0] - expected
	}
	target := mcmc.Target{Names: []string{"log_rate"}, NewDensity: func() mcmc.Density { return density }}
	draws, err := mcmc.NUTS(context.Background(), target, mcmc.Options{Draws: 2000})
	if err != nil {
		log.Fatal(err)
	}
	summary := draws.Transform([]string{"rate"}, func(x, out []float64) { out[0] = math.Exp(x[0]) }).Summary()
	fmt.Printf("%.1f a day, converged: %v\n", summary.Get("rate").Mean, summary.Converged())
	// Output: 3.0 a day, converged: true
}
