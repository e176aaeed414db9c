package userdata_test

import (
	"fmt"

	"github.com/bugcurve/bugcurve/kernelext/userdata"
)

func ExampleLoad() {
	switch data, given, err := userdata.Load(); {
	case err != nil:
		fmt.Println(err)
	case given:
		fmt.Println(data.Reading)
	default:
		fmt.Println("run this notebook with --input FILE")
	}
	// Output: run this notebook with --input FILE
}
