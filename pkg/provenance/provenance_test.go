package provenance_test

import (
	"fmt"

	"github.com/bugcurve/bugcurve/pkg/provenance"
)

func ExampleJoin() {
	download := provenance.Source{Name: "tomcat", Kind: provenance.Real}
	standIn := provenance.Source{Name: "xfce", Kind: provenance.Simulated, StandIn: true}
	fmt.Println(provenance.Join(download, download))
	fmt.Println(provenance.Join(provenance.Join(download, standIn), standIn))
	// Output:
	// tomcat (real)
	// tomcat, xfce (simulated stand-in)
}
