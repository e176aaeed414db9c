package bugs

import (
	"slices"
	"time"
)

// Filter reports whether to keep a report.
type Filter func(Report) bool

// Since keeps the reports created at or after a moment.
func Since(t time.Time) Filter { return func(r Report) bool { return !r.Created.Before(t) } }

// Before keeps the reports created before a moment.
func Before(t time.Time) Filter { return func(r Report) bool { return r.Created.Before(t) } }

// With keeps the reports whose field holds any of the values; see [Report.Has].
func With(f Field, values ...string) Filter {
	return func(r Report) bool { return r.Has(f, values...) }
}

// Without keeps the reports that [With] drops.
func Without(f Field, values ...string) Filter {
	return func(r Report) bool { return !r.Has(f, values...) }
}

// Date returns midnight UTC at the start of a day.
func Date(year int, month time.Month, day int) time.Time {
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}

// Filter returns the reports that pass every filter.
func (s Set) Filter(filters ...Filter) Set {
	// Reports are large, so they are copied once, when their number is known.
	var passed []int
	for i := range s.Reports {
		if !slices.ContainsFunc(filters, func(keep Filter) bool { return keep != nil && !keep(s.Reports[i]) }) {
			passed = append(passed, i)
		}
	}
	kept := make([]Report, len(passed))
	for to, from := range passed {
		kept[to] = s.Reports[from]
	}
	return s.with(kept)
}

func (s Set) with(reports []Report) Set {
	s.Reports = reports
	return s
}
