package releases_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/bugcurve/bugcurve/pkg/releases"
)

// Three releases of 400 bugs each, where only a third of the reports name their release.
func ExampleSample() {
	calendar := releases.Data{End: 500, Releases: []releases.Release{
		{Version: "1", Origin: 0, Date: 100, End: 500},
		{Version: "2", Origin: 150, Date: 250, End: 500},
		{Version: "3", Origin: 300, Date: 400, End: 500},
	}}
	curve := releases.Curve{A: 400, Starts: []float64{0}, Rates: []float64{0.01}}
	data, err := releases.Simulate(calendar, []releases.Curve{curve, curve, curve}, 1.0/3, rand.NewPCG(1, 1))
	if err != nil {
		log.Fatal(err)
	}

	posterior, err := releases.Sample(context.Background(), data, releases.Options{Model: releases.Joint})
	if err != nil {
		log.Fatal(err)
	}
	totals, err := posterior.Totals(0.95)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("release 3 may have 400 bugs:", totals.Get("3").Contains(400))
	// Output: release 3 may have 400 bugs: true
}
