package datasets

import (
	"math/rand/v2"
	"strconv"
	"time"

	"github.com/bugcurve/bugcurve/pkg/bugs"
	"github.com/bugcurve/bugcurve/pkg/events"
)

// standInRandom is the generator of every stand-in.
func standInRandom() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// share is a value with its relative frequency.
type share struct {
	value  string
	weight float64
}

func draw(random *rand.Rand, shares []share) string {
	total := 0.0
	for _, s := range shares {
		total += s.weight
	}
	left := total * random.Float64()
	for _, s := range shares {
		if left -= s.weight; left < 0 {
			return s.value
		}
	}
	return shares[len(shares)-1].value
}

func daysAfter(origin time.Time, days float64) time.Time {
	return events.Clock{Origin: origin, Unit: events.Day}.Date(days)
}

// chain returns n reports, the first at start. wait gives the days from the
// k-th report, which came on the given day, to the next.
func chain(start time.Time, n int, wait func(k int, day float64) float64) []bugs.Report {
	reports := make([]bugs.Report, n)
	day := 0.0
	for k := range reports {
		reports[k].Created = daysAfter(start, day)
		day += wait(k+1, day)
	}
	return numbered(reports)
}

// numbered sorts reports and numbers them from 1.
func numbered(reports []bugs.Report) []bugs.Report {
	bugs.Sort(reports)
	for i := range reports {
		reports[i].ID = strconv.Itoa(i + 1)
	}
	return reports
}
