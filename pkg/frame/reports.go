package frame

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/bugcurve/bugcurve/pkg/bugs"
	"github.com/bugcurve/bugcurve/pkg/table"
)

// Reports reads reports from a frame with the columns that [Of] gives a
// bugs.Set, and sorts them. Only "created" is required; other columns are named
// in the set's notes.
func Reports(df dataframe.DataFrame) (bugs.Set, error) {
	if _, err := column(df, "created"); err != nil {
		return bugs.Set{}, err
	}
	set := bugs.Set{Reports: make([]bugs.Report, df.Nrow())}
	known := table.Rows("", []bugs.Report{}).Columns
	for _, name := range df.Names() {
		s := df.Col(name)
		if !slices.ContainsFunc(known, func(c table.Column) bool { return c.Name == name }) {
			set.Notes = append(set.Notes, fmt.Sprintf("Column %q is not a field of a report, and was not read.", name))
			continue
		}
		if s.Type() == series.Float {
			return bugs.Set{}, fmt.Errorf("column %q holds real numbers, which cannot tell 2.10 from 2.1: load the frame with dataframe.DetectTypes(false)", name)
		}
		for i, text := range s.Records() {
			if s.Type() != series.String && s.Elem(i).IsNA() {
				text = ""
			}
			if err := assign(&set.Reports[i], name, text); err != nil {
				return bugs.Set{}, fmt.Errorf("column %q, row %d: %w", name, i+1, err)
			}
		}
	}
	bugs.Sort(set.Reports)
	return set, nil
}

func assign(r *bugs.Report, name, text string) (err error) {
	switch name {
	case "id":
		r.ID = text
	case "created":
		r.Created, err = parseTime(text)
	case "versions":
		r.Versions, err = splitList(text)
	case "components":
		r.Components, err = splitList(text)
	case "labels":
		r.Labels, err = splitList(text)
	case "severity":
		r.Severity = text
	case "status":
		r.Status = text
	case "resolution":
		r.Resolution = text
	case "type":
		r.Type = text
	case "priority":
		r.Priority = text
	case "product":
		r.Product = text
	case "reporter":
		r.Reporter = text
	case "summary":
		r.Summary = text
	}
	return err
}

// splitList reads a list as tables write it: one line of CSV.
func splitList(text string) ([]string, error) {
	if text == "" {
		return nil, nil
	}
	reader := csv.NewReader(strings.NewReader(text))
	reader.TrimLeadingSpace, reader.LazyQuotes, reader.FieldsPerRecord = true, true, -1
	lines, err := reader.ReadAll()
	return slices.Concat(lines...), err
}
