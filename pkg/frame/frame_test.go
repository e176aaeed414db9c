package frame_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/go-gota/gota/dataframe"

	"github.com/bugcurve/bugcurve/pkg/bugs"
	"github.com/bugcurve/bugcurve/pkg/frame"
	"github.com/bugcurve/bugcurve/pkg/table"
)

func Example() {
	reports := bugs.Set{Reports: []bugs.Report{
		{Created: bugs.Date(2020, 1, 1), Versions: []string{"2.1"}},
		{Created: bugs.Date(2020, 1, 2), Versions: []string{"2.10"}},
	}}
	df, _ := frame.Of(reports)
	fmt.Println(df.Col("versions").Type(), df.Col("versions").Records())
	// Output: string [2.1 2.10]
}

func TestReportsSurviveAFrame(t *testing.T) {
	want := bugs.Set{Reports: []bugs.Report{
		{ID: "007", Created: bugs.Date(2020, 1, 1).Add(1500), Versions: []string{"2.10", "2.1"}, Severity: "NA", Labels: []string{`a, "b"`, " c"}, Summary: "NaN"},
		{ID: "8", Created: bugs.Date(2020, 1, 2), Status: "s", Resolution: "r", Type: "t", Priority: "1", Product: "p", Components: []string{"c"}, Reporter: "9"},
	}}
	df, err := frame.Of(want)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := frame.Reports(df); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestTablesSurviveAFrame(t *testing.T) {
	want := table.New("", table.Texts("t", []string{"1.0", ""}), table.Ints("i", []int{-1, 138445}),
		table.Floats("f", []float64{3.48e-17, math.Inf(1)}), table.Bools("b", []bool{true, false}))
	df, err := frame.Of(want)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := frame.Table(df); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestBadFramesAreRefused(t *testing.T) {
	read := func(text string) dataframe.DataFrame { return dataframe.ReadCSV(strings.NewReader(text)) }
	second := func(_ table.Tabler, err error) error { return err }
	for want, err := range map[string]error{
		"cannot tell 2.10 from 2.1": second(frame.Reports(read("created,versions\n2020-01-01,2.10\n"))),
		`"created", row 2`:          second(frame.Reports(read("created\n2020-01-01\nsoon\n"))),
		`no column "created"`:       second(frame.Reports(read("opened\n2020-01-01\n"))),
		`row 2: "x" is not a num`:   second(frame.Times(read("gap\n1\nx\n"), "gap")),
		"1.5 is not a count":        second(frame.Counts(read("end,n\n1,1.5\n"), "end", "n")),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if got, err := frame.Counts(read("end,n\n1,4\n3,0\n"), "end", "n"); err != nil || got.Total() != 4 || got.End() != 3 {
		t.Errorf("got %v, %v", got, err)
	}
}
