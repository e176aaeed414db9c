package published_test

import (
	"fmt"

	"github.com/bugcurve/bugcurve/datasets/published"
)

func ExampleNTDS() {
	all := published.NTDS()
	fmt.Println(all.Len(), all.End, all.First(published.NTDSProduction).End)
	// Output: 34 849 250
}
