// Package latest cuts the start off a record of counts.
package latest

import "github.com/bugcurve/bugcurve/pkg/events"

// After returns what follows the first n intervals, on an undated clock that
// starts where they end, and the time at which they do.
func After(c events.Counts, n int) (rest events.Counts, start float64) {
	head := c.First(n)
	rest = events.Counts{N: c.N[head.Len():], Source: c.Source}
	for _, end := range c.Ends[head.Len():] {
		rest.Ends = append(rest.Ends, end-head.End())
	}
	return rest, head.End()
}
