// Package events holds the plain numeric input of every model: the times of
// events, or their counts per interval.
//
// Both carry the end of observation, because a quiet stretch after the last
// event is evidence too. With events at t₁ ≤ … ≤ tₙ observed on [0, T], the gaps
// are xₖ = tₖ − tₖ₋₁ with t₀ = 0, and T − tₙ is a gap that has not ended yet.
package events

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"time"
)

// Common units of time.
const (
	Day   = 24 * time.Hour
	Week  = 7 * Day
	Month = Year / 12 // 30.4375 days
	Year  = 365*Day + Day/4
)

// Clock ties model time to the calendar. Models ignore it; tables and figures
// use it for units and dates.
type Clock struct {
	Origin time.Time     // the date of time 0; zero if there is none
	Unit   time.Duration // the length of one unit; 0 if it is not known
}

// Dated reports whether model times can be turned into dates.
func (c Clock) Dated() bool { return !c.Origin.IsZero() && c.Unit > 0 }

// Date returns the date, to the second, at model time t.
func (c Clock) Date(t float64) time.Time {
	return time.Unix(c.Origin.Unix()+int64(math.Round(t*c.Unit.Seconds())), 0).UTC()
}

// Time returns the model time at a date.
func (c Clock) Time(date time.Time) float64 {
	// A time.Duration would saturate after 292 years.
	seconds := float64(date.Unix()-c.Origin.Unix()) + float64(date.Nanosecond()-c.Origin.Nanosecond())/1e9
	return seconds / c.Unit.Seconds()
}

// UnitName returns the unit in the plural, such as "days".
func (c Clock) UnitName() string {
	switch c.Unit {
	case time.Second:
		return "seconds"
	case time.Minute:
		return "minutes"
	case time.Hour:
		return "hours"
	case Day:
		return "days"
	case Week:
		return "weeks"
	case Month:
		return "months"
	case Year:
		return "years"
	default:
		return "time units"
	}
}

func digest(kind string, series ...[]float64) string {
	hash := sha256.New()
	buffer := make([]byte, 0, 4096)
	for _, values := range series {
		for _, v := range values {
			if buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(v)); len(buffer) == cap(buffer) {
				hash.Write(buffer)
				buffer = buffer[:0]
			}
		}
	}
	hash.Write(buffer)
	return kind + ":" + hex.EncodeToString(hash.Sum(nil)[:8])
}
