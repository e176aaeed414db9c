// Package userdata gives a notebook's cells the data that `bugcurve run --input`
// named. It is apart from kernelext so that only the notebooks which need the
// file readers compile them.
package userdata

import (
	"context"

	"github.com/bugcurve/bugcurve/kernelext/internal/input"
)

// Data is a tracker.Data after the command's filters. It adds:
//
//	Removed      what each filter took out
//	Since, Until the window of observation for reports; zero where none was given
//	Set()        the reports, or an error if the data are times or counts
//	Events()     the failure times, or an error if the data are counts
//
// Its Table and Warnings cover the filters as well as the reading.
type Data = input.Data

// Load returns the data named by --input, read and filtered as the command's
// flags say. Without --input, given is false.
func Load(ctx context.Context) (data Data, given bool, err error) {
	request, given, err := input.FromEnv()
	if err == nil && given {
		data, err = request.Load(ctx)
	}
	return data, given, err
}
