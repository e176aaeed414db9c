package live

import (
	"context"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

var roundupKind = kind{
	open: openRoundup, tokenVariable: "ROUNDUP_TOKEN", userVariable: "ROUNDUP_USER", hostVariable: "ROUNDUP_HOST", authorize: bearer,
}

// roundupProperties are those worth pulling. Each site defines its own, so it may have any of them.
var roundupProperties = strings.Fields("title type versions version severity status resolution priority components component keywords keyword")

// roundup uses the REST API of Roundup 2, or the CSV export where that is off or absent.
type roundup struct {
	site    *url.URL
	filters url.Values
	columns []string // that the user asked for
}

func openRoundup(site *url.URL, params url.Values, _ string) (source, error) {
	r := roundup{site: endpoint(site, strings.TrimSuffix(site.Path, "/issue"), nil), filters: params}
	if params.Get("@search_text") != "" {
		return nil, errors.New("a query to Roundup cannot search the full text: filter by properties, such as title=WORD")
	}
	r.columns = strings.FieldsFunc(strings.Join(params["@columns"], ","), func(c rune) bool { return c == ',' })
	maps.DeleteFunc(params, func(name string, values []string) bool {
		return strings.HasPrefix(name, "@") || strings.Join(values, "") == ""
	})
	return r, nil
}

func (r roundup) first() *url.URL { return endpoint(r.site, r.site.Path+"/rest/data/issue", r.filters) }

type roundupAnswer struct {
	Data struct {
		Collection *[]item `json:"collection"`
		Total      int     `json:"@total_size"` // -1 if there are more than the site will count
		Links      struct {
			Next []struct{} `json:"next"`
		} `json:"@links"`
		Attributes item `json:"attributes"`
	} `json:"data"`
}

func (r roundup) page(ctx context.Context, c *client, address string, _ map[string]bool) (page, error) {
	if parameter(address, "@fields") == "" {
		fields, err := r.fields(ctx, c, address)
		if errors.Is(err, errNotJSON) || hasStatus(err, http.StatusNotFound, http.StatusForbidden) {
			return r.export(ctx, c)
		} else if err != nil {
			return page{}, err
		}
		address = with(address, "@fields", strings.Join(fields, ","), "@verbose", "2", "@sort", "id", "@page_size", "200", "@page_index", "1")
	}
	var answer roundupAnswer
	response, err := c.getJSON(ctx, address, &answer)
	if err != nil {
		return page{}, err
	} else if answer.Data.Collection == nil {
		return page{}, response.unexpected()
	}
	p := page{items: *answer.Data.Collection, total: max(0, answer.Data.Total)}
	for _, it := range p.items {
		delete(it, "link")
	}
	// The link itself is not followed, because some versions leave its parameters unescaped.
	if index, _ := strconv.Atoi(parameter(address, "@page_index")); len(answer.Data.Links.Next) > 0 {
		p.next = with(address, "@page_index", strconv.Itoa(index+1))
	}
	return p, nil
}

// fields learns from one issue which properties the site has.
func (r roundup) fields(ctx context.Context, c *client, address string) ([]string, error) {
	var list, one roundupAnswer
	response, err := c.getJSON(ctx, with(address, "@page_size", "1"), &list)
	switch {
	case err != nil:
		return nil, err
	case list.Data.Collection == nil:
		return nil, response.unexpected()
	case len(*list.Data.Collection) == 0:
		return []string{"creation"}, nil
	}
	issue := endpoint(r.site, r.site.Path+"/rest/data/issue/"+(*list.Data.Collection)[0].text("id"), url.Values{"@protected": {"true"}})
	if _, err := c.getJSON(ctx, issue.String(), &one); err != nil {
		return nil, err
	}
	has := func(property string) bool {
		_, ok := one.Data.Attributes[property]
		return ok
	}
	for property := range r.filters {
		if base, _, _ := strings.Cut(strings.TrimRight(property, "~:"), "."); !has(base) && !slices.Contains([]string{"id", "creation", "activity", "creator", "actor"}, base) {
			return nil, errors.New("the tracker would ignore the filter " + strconv.Quote(property) + ", which is not a property of its issues")
		}
	}
	fields := slices.DeleteFunc(slices.Concat(roundupProperties, r.columns), func(p string) bool { return !has(p) })
	return slices.Compact(slices.Sorted(slices.Values(append(fields, "creation")))), nil
}
