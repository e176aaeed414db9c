package live

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"regexp"
	"strings"
)

var bugzillaKind = kind{
	open: openBugzilla, tokenVariable: "BUGZILLA_API_KEY", hostVariable: "BUGZILLA_HOST",
	// Stock Bugzilla 5 takes the key only as a parameter, and Mozilla's prefers the header.
	authorize: func(r *http.Request, token string) {
		r.Header.Set("X-Bugzilla-API-Key", token)
		params := r.URL.Query()
		params.Set("Bugzilla_api_key", token)
		r.URL.RawQuery = params.Encode()
	},
}

type bugzilla struct{ start *url.URL }

var bugzillaPage = regexp.MustCompile(`/(\w+\.cgi|rest|rest(\.cgi)?/bug)$`)

func openBugzilla(site *url.URL, params url.Values, _ string) (source, error) {
	for _, ofTheBrowser := range []string{"columnlist", "ctype", "human", "list_id", "query_format", "limit", "offset", "order"} {
		params.Del(ofTheBrowser)
	}
	if len(params) == 0 {
		return nil, errors.New("a query to Bugzilla needs a search, such as --query product=NAME")
	}
	fields := "id,creation_time,version,severity,status,resolution,type,priority,product,component,keywords,creator,summary"
	params.Set("include_fields", strings.Join(append([]string{fields}, params["include_fields"]...), ","))
	params.Set("order", "bug_id")
	params.Set("limit", "1000")
	params.Set("offset", "0")
	return bugzilla{endpoint(site, bugzillaPage.ReplaceAllString(site.Path, "")+"/rest/bug", params)}, nil
}

func (b bugzilla) first() *url.URL { return b.start }

// page does not take a short page for the last, because a site cuts every
// answer to its max_search_results without saying so.
func (b bugzilla) page(ctx context.Context, c *client, address string, seen map[string]bool) (page, error) {
	var answer struct {
		Bugs  *[]item `json:"bugs"`
		Total int     `json:"total_matches"`
	}
	r, err := c.getJSON(ctx, address, &answer)
	if plain := strings.Replace(address, "/rest/bug?", "/rest.cgi/bug?", 1); plain != address && hasStatus(err, http.StatusNotFound) {
		return b.page(ctx, c, plain, seen) // the short address needs a rule that not every site has
	}
	if err != nil {
		return page{}, err
	}
	if answer.Bugs == nil {
		return page{}, r.unexpected()
	}
	next, steppedBack := nextOffset(address, "offset", *answer.Bugs, seen)
	if steppedBack {
		return page{next: next}, nil
	}
	return page{items: *answer.Bugs, next: next, total: answer.Total}, nil
}
