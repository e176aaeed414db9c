// Package frame converts results, reports and events to gota data frames and back.
//
// gota guesses column types, and would read the versions 2.10 and 2.1 as one
// number. Frames made here have explicit types, and a frame that has already
// lost such a distinction is refused. gota has no type for times, so they are
// RFC 3339 text in UTC, and it takes the text "NaN" for a missing value.
package frame

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/bugcurve/bugcurve/pkg/table"
)

// Of returns any result's table as a frame.
func Of(result table.Tabler) (dataframe.DataFrame, error) {
	if result == nil {
		return dataframe.DataFrame{}, errors.New("there is no result to make a frame of")
	}
	t := result.Table()
	if err := t.Validate(); err != nil {
		return dataframe.DataFrame{}, err
	}
	columns := make([]series.Series, len(t.Columns))
	for i, c := range t.Columns {
		switch c.Kind {
		case table.Text, table.Time:
			columns[i] = series.New(append([]string{}, c.Strings...), series.String, c.Name)
		default:
			kind := map[table.Kind]series.Type{table.Int: series.Int, table.Float: series.Float, table.Bool: series.Bool}[c.Kind]
			columns[i] = series.New(append([]float64{}, c.Numbers...), kind, c.Name)
		}
	}
	df := dataframe.New(columns...)
	return df, df.Err
}

// Table returns a frame as a table, ready to print or to write as CSV.
func Table(df dataframe.DataFrame) (table.Table, error) {
	if df.Err != nil {
		return table.Table{}, df.Err
	}
	var t table.Table
	for _, name := range df.Names() {
		s := df.Col(name)
		column := table.Column{Name: name}
		switch s.Type() {
		case series.String:
			column.Strings = s.Records()
		case series.Int:
			column.Kind, column.Numbers = table.Int, s.Float()
		case series.Bool:
			column.Kind, column.Numbers = table.Bool, s.Float()
		default:
			column.Kind, column.Numbers = table.Float, s.Float()
		}
		t.Columns = append(t.Columns, column)
	}
	return t, nil
}

func column(df dataframe.DataFrame, name string) (series.Series, error) {
	if df.Err != nil {
		return series.Series{}, df.Err
	}
	if !slices.Contains(df.Names(), name) {
		return series.Series{}, fmt.Errorf("the frame has no column %q, only %q", name, df.Names())
	}
	return df.Col(name), nil
}

func numbers(df dataframe.DataFrame, name string) ([]float64, error) {
	s, err := column(df, name)
	if err != nil {
		return nil, err
	}
	values := s.Float()
	if i := slices.IndexFunc(values, math.IsNaN); i >= 0 {
		return nil, fmt.Errorf("column %q, row %d: %q is not a number", name, i+1, s.Elem(i).String())
	}
	return values, nil
}

func parseTime(text string) (time.Time, error) {
	for _, layout := range []string{time.RFC3339, time.DateTime, time.DateOnly} {
		if t, err := time.Parse(layout, text); err == nil {
			return t.UTC(), nil
		}
	}
	return time.Time{}, fmt.Errorf("%q is not a date such as 2020-01-31 or 2020-01-31T18:00:00Z", text)
}
