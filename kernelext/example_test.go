package kernelext_test

import (
	"github.com/bugcurve/bugcurve/datasets/published"
	nb "github.com/bugcurve/bugcurve/kernelext"
	"github.com/bugcurve/bugcurve/pkg/hazard"
)

func Example() {
	failures := published.NTDS().First(published.NTDSProduction)
	r := nb.Must(hazard.Fit(nb.Context(), failures, hazard.JelinskiMoranda))
	nb.Say("About **%v** faults are left.", r.Remaining())
	// Output: About 5.216 faults are left.
}
