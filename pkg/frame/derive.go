package frame

import (
	"fmt"
	"math"
	"time"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/bugcurve/bugcurve/pkg/events"
)

// Period is a unit of the calendar, in UTC. Its name is that of the column that holds it.
type Period string

// The periods. Their values read 2020-01-31, 2020-01-27 (a Monday), 2020-01, 2020-Q1 and 2020.
const (
	Day     Period = "day"
	Week    Period = "week"
	Month   Period = "month"
	Quarter Period = "quarter"
	Year    Period = "year"
)

// around returns the start and the end of the period that holds t, and its name.
func (p Period) around(t time.Time) (start, end time.Time, name string, err error) {
	year, month, day := t.Date()
	date := func(month time.Month, day int) time.Time { return time.Date(year, month, day, 0, 0, 0, 0, time.UTC) }
	switch p {
	case Day:
		return date(month, day), date(month, day+1), t.Format(time.DateOnly), nil
	case Week:
		monday := day - (int(t.Weekday())+6)%7
		return date(month, monday), date(month, monday+7), date(month, monday).Format(time.DateOnly), nil
	case Month:
		return date(month, 1), date(month+1, 1), t.Format("2006-01"), nil
	case Quarter:
		before := (month - 1) / 3
		return date(3*before+1, 1), date(3*before+4, 1), fmt.Sprintf("%04d-Q%d", year, before+1), nil
	case Year:
		return date(1, 1), date(13, 1), t.Format("2006"), nil
	}
	return start, end, "", fmt.Errorf("%q is not a day, week, month, quarter or year", p)
}

// WithPeriod adds a column, named after the period, that says in which one each date falls.
func WithPeriod(df dataframe.DataFrame, dateColumn string, period Period) dataframe.DataFrame {
	all, err := dates(df, dateColumn)
	if err != nil {
		return failed(err)
	}
	names := make([]string, len(all))
	for i, date := range all {
		if date.IsZero() {
			continue
		}
		if _, _, names[i], err = period.around(date); err != nil {
			return failed(err)
		}
	}
	return df.Mutate(series.New(names, series.String, string(period)))
}

// WithAge adds the column "age": the days from one column's date to another's, or NaN without both.
func WithAge(df dataframe.DataFrame, fromColumn, toColumn string) dataframe.DataFrame {
	from, err := dates(df, fromColumn)
	if err != nil {
		return failed(err)
	}
	to, err := dates(df, toColumn)
	if err != nil {
		return failed(err)
	}
	ages := make([]float64, len(from))
	for i := range ages {
		if ages[i] = daysFrom(from[i]).Time(to[i]); from[i].IsZero() || to[i].IsZero() {
			ages[i] = math.NaN()
		}
	}
	return df.Mutate(series.New(ages, series.Float, "age"))
}

// Explode gives each item of a list, such as "versions" or "labels", a row of its own, and
// puts the item in a new column. A row whose list is empty stays, with an empty item.
func Explode(df dataframe.DataFrame, listColumn, itemColumn string) dataframe.DataFrame {
	lists, err := texts(df, listColumn)
	if err != nil {
		return failed(err)
	}
	rows, items := []int{}, []string{}
	for i, text := range lists {
		list, err := splitList(text)
		if err != nil {
			return failed(fmt.Errorf("column %q, row %d: %w", listColumn, i+1, err))
		}
		if len(list) == 0 {
			list = []string{""}
		}
		for _, item := range list {
			rows, items = append(rows, i), append(items, item)
		}
	}
	return df.Subset(rows).Mutate(series.New(items, series.String, itemColumn))
}

func daysFrom(origin time.Time) events.Clock { return events.Clock{Origin: origin, Unit: events.Day} }
