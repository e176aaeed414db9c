package live

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
)

var jiraKind = kind{
	open: openJira, ownLanguage: true, tokenVariable: "JIRA_API_TOKEN", userVariable: "JIRA_EMAIL", hostVariable: "JIRA_HOST", authorize: bearer,
}

// Server and Data Center page by offset. Cloud has retired that, and pages by token.
const jiraServerSearch, jiraCloudSearch = "/rest/api/2/search", "/rest/api/3/search/jql"

type jira struct {
	start, fields *url.URL
	severity      *string // the id of the site's own field for it, once looked up
}

var (
	jiraPage    = regexp.MustCompile(`(/jira/(software|core|servicedesk)(/c)?)?/(browse|projects|issues|secure)(/.*)?$`)
	jiraProject = regexp.MustCompile(`/(?:browse|projects)/(\w+)(/|$)`)
	jiraOrder   = regexp.MustCompile(`(?is)(^|\s)order\s+by\s(?:[^"']|"[^"]*")*$`)
)

func openJira(site *url.URL, params url.Values, search string) (source, error) {
	jql := cmp.Or(search, params.Get("jql"))
	// An ORDER BY within a quoted text leaves an odd number of quotes before it.
	if at := jiraOrder.FindStringIndex(jql); at != nil && strings.Count(jql[:at[0]], `"`)%2 == 0 {
		jql = jql[:at[0]]
	}
	if jql = strings.TrimSpace(jql); jiraProject.MatchString(site.Path) {
		project := "project = " + strconv.Quote(jiraProject.FindStringSubmatch(site.Path)[1])
		if jql != "" {
			project += " AND (" + jql + ")"
		}
		jql = project
	}
	if jql == "" {
		return nil, errors.New(`a query to Jira needs JQL, such as --query "project = KEY AND type = Bug"`)
	}
	base, path := jiraPage.ReplaceAllString(site.Path, ""), jiraServerSearch
	if strings.HasSuffix(site.Hostname(), ".atlassian.net") {
		path = jiraCloudSearch
	}
	params = url.Values{"jql": {jql + " ORDER BY created ASC, key ASC"}, "maxResults": {"1000"}}
	return &jira{start: endpoint(site, base+path, params), fields: endpoint(site, base+"/rest/api/2/field", nil)}, nil
}

func (j *jira) first() *url.URL { return j.start }

func (j *jira) page(ctx context.Context, c *client, address string, seen map[string]bool) (page, error) {
	if err := j.findSeverity(ctx, c); err != nil {
		return page{}, err
	}
	var answer struct {
		Issues *[]struct {
			Key    string `json:"key"`
			Fields item   `json:"fields"`
		} `json:"issues"`
		Total         int      `json:"total"`
		NextPageToken string   `json:"nextPageToken"`
		IsLast        *bool    `json:"isLast"`
		Warnings      []string `json:"warningMessages"`
	}
	fields := strings.TrimSuffix("created,versions,status,resolution,issuetype,priority,project,components,labels,reporter,summary,"+*j.severity, ",")
	r, err := c.getJSON(ctx, with(address, "fields", fields), &answer)
	cloud := strings.Contains(address, jiraCloudSearch+"?")
	switch {
	case !cloud && hasStatus(err, http.StatusGone): // Cloud, under a name of its own
		return j.page(ctx, c, strings.Replace(with(address, "startAt", ""), jiraServerSearch, jiraCloudSearch, 1), seen)
	case err != nil:
		return page{}, err
	case strings.Contains(r.header.Get("X-Seraph-LoginReason"), "AUTHENTICAT"): // Jira goes on as if nobody had logged in
		return page{}, errors.New("the tracker did not accept the token in JIRA_API_TOKEN; Jira Cloud also needs JIRA_EMAIL")
	case answer.Issues == nil, answer.IsLast != nil && !*answer.IsLast && answer.NextPageToken == "":
		return page{}, r.unexpected()
	}
	p := page{total: answer.Total, warnings: answer.Warnings}
	for _, issue := range *answer.Issues {
		it := item{"key": issue.Key}
		maps.Copy(it, issue.Fields)
		if severity, ok := it[*j.severity]; ok {
			delete(it, *j.severity)
			it["severity"] = severity
		}
		p.items = append(p.items, it)
	}
	if cloud {
		if answer.NextPageToken != "" && (answer.IsLast == nil || !*answer.IsLast) {
			p.next = with(address, "nextPageToken", answer.NextPageToken)
		}
		return p, nil
	}
	next, steppedBack := nextOffset(address, "startAt", p.items, seen)
	if steppedBack {
		return page{next: next}, nil
	}
	if offset, _ := strconv.Atoi(parameter(address, "startAt")); offset+len(p.items) < answer.Total {
		p.next = next
	}
	return p, nil
}

// findSeverity looks for a field named Severity, which Jira has only where a site adds it.
func (j *jira) findSeverity(ctx context.Context, c *client) error {
	if j.severity != nil {
		return nil
	}
	var fields []struct{ ID, Name string }
	if _, err := c.getJSON(ctx, j.fields.String(), &fields); err != nil && !hasStatus(err, http.StatusUnauthorized, http.StatusForbidden, http.StatusNotFound) {
		return err
	}
	j.severity = new("")
	for _, field := range fields {
		if strings.EqualFold(field.Name, "severity") {
			j.severity = &field.ID
			break
		}
	}
	return nil
}
