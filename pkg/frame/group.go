package frame

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/stat"

	"github.com/bugcurve/bugcurve/pkg/bugs"
	"github.com/bugcurve/bugcurve/pkg/mcmc"
	"github.com/bugcurve/bugcurve/pkg/table"
)

// CountBy returns each combination of some columns' values, with the "count" of its rows.
// Unlike gota's groups they come in a fixed order, in which 2.9 is before 2.10.
func CountBy(df dataframe.DataFrame, columns ...string) dataframe.DataFrame {
	keys, groups := groupRows(df, columns)
	counts := make([]int, len(groups))
	for i, rows := range groups {
		counts[i] = len(rows)
	}
	return withNew(keys, series.New(counts, series.Int, "count"))
}

// Summarize describes a column of numbers in each group of [CountBy]: the "count" of those
// that are not NaN, and their "mean", "lower quartile", "median" and "upper quartile".
func Summarize(df dataframe.DataFrame, numberColumn string, by ...string) dataframe.DataFrame {
	s, err := column(df, numberColumn)
	if err == nil && s.Type() == series.String {
		err = fmt.Errorf("column %q holds text, not numbers", numberColumn)
	}
	if err != nil {
		return failed(err)
	}
	all := s.Float()
	keys, groups := groupRows(df, by)
	counts, means, lower, medians, upper := []int{}, []float64{}, []float64{}, []float64{}, []float64{}
	for _, rows := range groups {
		var values []float64
		for _, row := range rows {
			if !math.IsNaN(all[row]) {
				values = append(values, all[row])
			}
		}
		slices.Sort(values)
		counts, means = append(counts, len(values)), append(means, stat.Mean(values, nil))
		lower, upper = append(lower, mcmc.Quantile(values, 0.25)), append(upper, mcmc.Quantile(values, 0.75))
		medians = append(medians, mcmc.Quantile(values, 0.5))
	}
	return withNew(keys, series.New(counts, series.Int, "count"), series.New(means, series.Float, "mean"),
		series.New(lower, series.Float, "lower quartile"), series.New(medians, series.Float, "median"),
		series.New(upper, series.Float, "upper quartile"))
}

// CountByPeriod counts the rows in every period from the first date's to the last's, the empty
// ones too. The columns are the period, its "end" in days since the start of the first, and the
// "count", so that [Counts] can hand them to a model. The first and the last period count as
// whole, even if observation covered only a part: drop them if it did.
func CountByPeriod(df dataframe.DataFrame, dateColumn string, period Period) dataframe.DataFrame {
	all, err := dates(df, dateColumn)
	if err != nil {
		return failed(err)
	}
	if i := slices.IndexFunc(all, time.Time.IsZero); i >= 0 {
		return failed(fmt.Errorf("column %q, row %d: there is no date", dateColumn, i+1))
	}
	slices.SortFunc(all, time.Time.Compare)
	names, ends, counts := []string{}, []float64{}, []int{}
	var origin, next time.Time
	for len(all) > 0 {
		if len(names) == 0 {
			next = all[0]
		}
		start, end, name, err := period.around(next)
		if err != nil {
			return failed(err)
		}
		if len(names) == 0 {
			origin = start
		}
		n, _ := slices.BinarySearchFunc(all, end, time.Time.Compare)
		names, ends, counts = append(names, name), append(ends, daysFrom(origin).Time(end)), append(counts, n)
		all, next = all[n:], end
	}
	return dataframe.New(series.New(names, series.String, string(period)),
		series.New(ends, series.Float, "end"), series.New(counts, series.Int, "count"))
}

// Info describes the columns that have any value: their type, and how many values they hold.
func Info(df dataframe.DataFrame) dataframe.DataFrame {
	if df.Err != nil {
		return df
	}
	type row struct {
		Column   string `table:"column"`
		Type     string `table:"type"`
		Filled   int    `table:"rows with a value"`
		Distinct int    `table:"distinct values"`
	}
	var rows []row
	for _, name := range df.Names() {
		s := df.Col(name)
		values := slices.DeleteFunc(exactTexts(s), func(text string) bool { return text == "" })
		if filled := len(values); filled > 0 {
			slices.Sort(values)
			rows = append(rows, row{name, string(s.Type()), filled, len(slices.Compact(values))})
		}
	}
	info, err := Of(table.Rows("", rows))
	if err != nil {
		return failed(err)
	}
	return info
}

// groupRows returns the distinct rows of some columns in order, and the rows of df that have each.
func groupRows(df dataframe.DataFrame, names []string) (keys dataframe.DataFrame, groups [][]int) {
	if len(names) == 0 {
		return failed(errors.New("name at least one column to group by")), nil
	}
	var orders []func(i, j int) int
	for _, name := range names {
		s, err := column(df, name)
		if err != nil {
			return failed(err), nil
		}
		orders = append(orders, orderOf(s))
	}
	compare := func(i, j int) int {
		for _, order := range orders {
			if c := order(i, j); c != 0 {
				return c
			}
		}
		return 0
	}
	rows, firsts := make([]int, df.Nrow()), []int{}
	for i := range rows {
		rows[i] = i
	}
	slices.SortFunc(rows, compare)
	for i, row := range rows {
		if i == 0 || compare(rows[i-1], row) != 0 {
			firsts, groups = append(firsts, row), append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], row)
	}
	return df.Select(names).Subset(firsts), groups
}

func orderOf(s series.Series) func(i, j int) int {
	if s.Type() != series.String {
		values := s.Float()
		return func(i, j int) int { return cmp.Compare(values[i], values[j]) }
	}
	values := s.Records()
	return func(i, j int) int {
		if values[i] == values[j] {
			return 0
		}
		return cmp.Or(bugs.CompareNatural(values[i], values[j]), cmp.Compare(values[i], values[j]))
	}
}

// withNew adds columns, and refuses to overwrite one.
func withNew(df dataframe.DataFrame, columns ...series.Series) dataframe.DataFrame {
	for _, s := range columns {
		if df.Err == nil && slices.Contains(df.Names(), s.Name) {
			return failed(fmt.Errorf("rename the column %q first, since the result has one of that name", s.Name))
		}
		df = df.Mutate(s)
	}
	return df
}
