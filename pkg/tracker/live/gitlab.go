package live

import (
	"context"
	"errors"
	"net/url"
	"strconv"
	"strings"
)

var gitlabKind = kind{
	open: openGitLab, defaultHost: "gitlab.com", tokenVariable: "GITLAB_TOKEN", hostVariable: "GITLAB_HOST", authorize: bearer,
}

type gitlab struct{ start *url.URL }

func openGitLab(site *url.URL, params url.Values, _ string) (source, error) {
	project, _, _ := strings.Cut(strings.TrimPrefix(site.Path, "/"), "/-/")
	if project = strings.TrimSuffix(project, ".git"); project == "" {
		return nil, errors.New("a project on GitLab is named as GROUP/NAME or https://HOST/GROUP/NAME")
	}
	if err := onlyKnown(params, "labels", "state", "milestone", "issue_type", "search", "in", "not", "iids", "confidential", "weight",
		"author_id", "author_username", "assignee_id", "assignee_username", "created_after", "created_before", "updated_after", "updated_before"); err != nil {
		return nil, err
	}
	params.Set("scope", "all")
	params.Set("order_by", "created_at")
	params.Set("sort", "asc")
	params.Set("per_page", "100")
	start := endpoint(site, "/api/v4/projects/"+project+"/issues", params)
	start.RawPath = "/api/v4/projects/" + url.PathEscape(project) + "/issues"
	return gitlab{start}, nil
}

func (g gitlab) first() *url.URL { return g.start }

func (g gitlab) page(ctx context.Context, c *client, address string, _ map[string]bool) (page, error) {
	var issues []item
	r, err := c.getJSON(ctx, address, &issues)
	if err != nil {
		return page{}, err
	}
	p := page{items: issues, next: nextLink(r.header)}
	if number := r.header.Get("X-Next-Page"); number != "" { // behind a proxy, Link may name the wrong host
		p.next = with(address, "page", number)
	}
	p.total, _ = strconv.Atoi(r.header.Get("X-Total")) // left out above 10,000
	// A site may cap offsets, by default at 50,000, so a long search starts
	// again from the last date. Repeats at the seam are dropped by their ids.
	const pagesPerWindow = 50
	if number, _ := strconv.Atoi(parameter(p.next, "page")); number > pagesPerWindow && len(issues) > 0 {
		if last := issues[len(issues)-1].text("created_at"); last != "" && last != parameter(address, "created_after") {
			p.next = with(address, "created_after", last, "page", "")
		}
	}
	for _, issue := range issues {
		issue.only("iid", "created_at", "title", "state", "labels", "issue_type", "severity", "milestone", "author", "web_url")
	}
	return p, nil
}
