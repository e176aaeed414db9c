package birth_test

import (
	"context"
	"fmt"
	"log"

	"github.com/bugcurve/bugcurve/pkg/birth"
)

func Example() {
	ctx := context.Background()
	data, err := birth.Simulate(ctx, birth.YuleLaw(0.01, 0.6), birth.SimulateOptions{Events: 20_000})
	if err != nil {
		log.Fatal(err)
	}
	ranking, err := birth.Compare(ctx, data, birth.Constant, birth.Yule)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, b = %.1f\n", ranking.Best().Model, ranking.Best().Param("b").Value)
	// Output: yule, b = 0.6
}

func ExampleFunc() {
	// Each report raises the rate, and from day 10 on it is halved.
	rate := birth.Func(func(r int, t float64) float64 {
		if t < 10 {
			return 0.2 * float64(r)
		}
		return 0.1 * float64(r)
	})
	count, err := birth.Count(context.Background(), rate, birth.CountOptions{Until: 20})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f more reports by day 20\n", count.Mean())
	// Output: 19.086 more reports by day 20
}
