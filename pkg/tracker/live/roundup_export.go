package live

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

// export pulls the whole search at once, as Roundup's CSV export ignores paging.
func (r roundup) export(ctx context.Context, c *client) (page, error) {
	columns := r.columns
	if len(columns) == 0 {
		columns = []string{"title", "status", "priority"} // which Roundup's own templates have
	}
	params := maps.Clone(r.filters)
	params.Set("@filter", strings.Join(slices.Sorted(maps.Keys(r.filters)), ","))
	filtered := slices.DeleteFunc(slices.Clone(roundupProperties), func(property string) bool { return !r.filters.Has(property) })
	columns = slices.Compact(slices.Sorted(slices.Values(slices.Concat([]string{"id", "creation"}, columns, filtered))))
	rows, err := r.csv(ctx, c, "issue", columns, params)
	if err != nil {
		return page{}, err
	}
	p := page{items: make([]item, len(rows))}
	for i, row := range rows {
		p.items[i] = item{}
		for j, column := range columns {
			p.items[i][column] = row[j]
		}
	}
	for _, column := range columns {
		if column != "title" && slices.Contains(roundupProperties, column) {
			if err := r.name(ctx, c, &p, column); err != nil {
				return page{}, err
			}
			r.enforce(&p, column)
		}
	}
	return p, nil
}

// enforce applies a filter by name again, because the export ignores the names
// that it does not know, such as retired ones.
func (r roundup) enforce(p *page, column string) {
	wanted := strings.Split(strings.Join(r.filters[column], ","), ",")
	if slices.ContainsFunc(wanted, func(name string) bool { return strings.Trim(name, "-0123456789") == "" }) {
		return
	}
	holds := func(it item, name string) bool {
		values, _ := it[column].([]string)
		return slices.ContainsFunc(values, func(value string) bool { return strings.EqualFold(value, name) })
	}
	p.items = slices.DeleteFunc(p.items, func(it item) bool {
		return !slices.ContainsFunc(wanted, func(name string) bool { return holds(it, name) })
	})
	for _, name := range wanted {
		if !slices.ContainsFunc(p.items, func(it item) bool { return holds(it, name) }) {
			p.warnings = append(p.warnings, fmt.Sprintf("no report has %s %q; if the site has retired that name, filter by its number.", column, name))
		}
	}
}

func (r roundup) csv(ctx context.Context, c *client, class string, columns []string, params url.Values) ([][]string, error) {
	params.Set("@action", "export_csv")
	params.Set("@columns", strings.Join(columns, ","))
	params.Set("@sort", "id")
	response, err := c.get(ctx, endpoint(r.site, r.site.Path+"/"+class, params).String())
	if err != nil {
		return nil, err
	}
	// Roundup reports a fault in mid-export by appending a web page, which the parser rejects.
	rows, err := csv.NewReader(bytes.NewReader(response.body)).ReadAll()
	if err != nil || len(rows) == 0 || !slices.Equal(rows[0], columns) {
		return nil, fmt.Errorf("%w with the columns %s; name those that the site has with @columns=A,B", errNoExport, strings.Join(columns, ","))
	}
	return rows[1:], nil
}

var (
	errNoExport = errors.New("the site offers neither Roundup's REST API nor a CSV export")
	idList      = regexp.MustCompile(`^(None|\d*|\[[\d\s,'u]*\])$`)
	number      = regexp.MustCompile(`\d+`)
)

// name turns a column into lists of names. Roundup 1 exports the ids of linked
// items, and Roundup 2 their names with semicolons between.
func (r roundup) name(ctx context.Context, c *client, p *page, column string) error {
	split := func(cell string) []string { return strings.Split(cell, ";") }
	names := map[string]string{}
	if !slices.ContainsFunc(p.items, func(it item) bool { return !idList.MatchString(it.text(column)) }) {
		split = func(cell string) []string { return number.FindAllString(cell, -1) }
		class := cmp.Or(map[string]string{"type": "issue_type", "status": "status"}[column], strings.TrimSuffix(column, "s"))
		rows, err := r.csv(ctx, c, class, []string{"id", "name"}, url.Values{})
		if _, refused := errors.AsType[statusError](err); err != nil && !refused && !errors.Is(err, errNoExport) {
			return err
		}
		for _, row := range rows {
			names[row[0]] = row[1]
		}
	}
	unnamed := false
	for _, it := range p.items {
		values := split(it.text(column))
		for i, value := range values {
			values[i] = cmp.Or(names[value], value)
			unnamed = unnamed || names[value] == "" && value != "" && idList.MatchString(value)
		}
		it[column] = values
	}
	if unnamed {
		p.warnings = append(p.warnings, "some values of "+column+" may be Roundup's internal numbers, for which the site gave no names.")
	}
	return nil
}
