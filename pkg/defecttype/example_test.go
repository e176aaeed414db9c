package defecttype_test

import (
	"context"
	"fmt"
	"log"

	"github.com/bugcurve/bugcurve/datasets"
	"github.com/bugcurve/bugcurve/pkg/bugs"
	"github.com/bugcurve/bugcurve/pkg/defecttype"
)

func Example() {
	ctx := context.Background()
	data, err := defecttype.Classify(datasets.Python27StandIn(), bugs.Type, []string{"crash"})
	if err != nil {
		log.Fatal(err)
	}
	r, err := defecttype.Fit(ctx, data, defecttype.LogPoisson)
	if err != nil {
		log.Fatal(err)
	}
	m, err := r.Metrics(ctx, defecttype.Options{Special: "crash"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("no crash among the next 10 reports: %.2f ± %.2f\n", m.Reliability.Value, m.Reliability.SE)
	fmt.Printf("other reports before the next crash: %.1f ± %.1f\n", m.MNDF.Value, m.MNDF.SE)
	// Output:
	// no crash among the next 10 reports: 0.48 ± 0.06
	// other reports before the next crash: 12.4 ± 2.1
}
