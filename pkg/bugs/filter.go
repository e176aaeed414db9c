package bugs

import "time"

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
	var kept []Report
next:
	for _, r := range s.Reports {
		for _, keep := range filters {
			if keep != nil && !keep(r) {
				continue next
			}
		}
		kept = append(kept, r)
	}
	return s.with(kept)
}

func (s Set) with(reports []Report) Set {
	s.Reports = reports
	return s
}
