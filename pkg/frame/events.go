package frame

import (
	"fmt"
	"math"

	"github.com/go-gota/gota/dataframe"

	"github.com/bugcurve/bugcurve/pkg/events"
)

// Times reads events from a column of the gaps between them.
func Times(df dataframe.DataFrame, gapColumn string) (events.Times, error) {
	gaps, err := numbers(df, gapColumn)
	if err != nil {
		return events.Times{}, err
	}
	return events.FromGaps(gaps)
}

// Counts reads events from a column of interval ends and one of counts.
func Counts(df dataframe.DataFrame, endColumn, countColumn string) (events.Counts, error) {
	ends, err := numbers(df, endColumn)
	if err != nil {
		return events.Counts{}, err
	}
	counts, err := numbers(df, countColumn)
	if err != nil {
		return events.Counts{}, err
	}
	c := events.Counts{Ends: ends, N: make([]int, len(counts))}
	for i, count := range counts {
		if count != math.Trunc(count) || math.Abs(count) > math.MaxInt32 {
			return events.Counts{}, fmt.Errorf("column %q, row %d: %v is not a count", countColumn, i+1, count)
		}
		c.N[i] = int(count)
	}
	return c, c.Validate()
}
