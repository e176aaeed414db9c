package live

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"
)

// The handlers here page, cap and refuse as each tracker's documentation says.

func createdAt(id int) time.Time { return time.Unix(1_600_000_000+int64(id/3)*3600, 0).UTC() }

func upTo(n int) []int {
	ids := make([]int, n)
	for i := range ids {
		ids[i] = i + 1
	}
	return ids
}

func intParameter(r *http.Request, name string, otherwise int) int {
	if n, err := strconv.Atoi(r.FormValue(name)); err == nil {
		return n
	}
	return otherwise
}

func window(ids []int, offset, size int, describe func(id int) item) []item {
	items := []item{}
	for _, id := range ids[min(offset, len(ids)):min(offset+size, len(ids))] {
		items = append(items, describe(id))
	}
	return items
}

func reply(w http.ResponseWriter, status int, body any) {
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // the client may have gone
}

// bugzillaSite cuts answers to 40 bugs, and has no short address for its API.
func bugzillaSite(ids *[]int) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.URL.Path != "/bugzilla/rest.cgi/bug":
			http.NotFound(w, r)
		case r.FormValue("product") != "A & B" || r.FormValue("order") != "bug_id":
			reply(w, http.StatusBadRequest, item{"error": true, "code": 106, "message": "There is no such product."})
		default:
			reply(w, http.StatusOK, item{"bugs": window(*ids, intParameter(r, "offset", 0), min(40, intParameter(r, "limit", 40)), func(id int) item {
				return item{"id": id, "creation_time": createdAt(id), "severity": "major", "version": "2.10", "creator_detail": item{"email": "private@example.org"}}
			})})
		}
	}
}

// githubSite has been renamed, lists open issues unless asked, pages by cursor
// only, and holds one pull request more than it has ids.
func githubSite(ids *[]int) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.URL.Path == "/api/v3/repos/o/r/issues":
			http.Redirect(w, r, "/api/v3/repositories/1/issues?"+r.URL.RawQuery, http.StatusMovedPermanently)
		case r.URL.Path != "/api/v3/repositories/1/issues":
			reply(w, http.StatusNotFound, item{"message": "Not Found"})
		case r.FormValue("state") != "all" || r.UserAgent() == "" || r.FormValue("page") != "" && r.FormValue("after") == "":
			reply(w, http.StatusUnprocessableEntity, item{"message": "Use the cursor."})
		default:
			all, after, size := append(slices.Clip(*ids), 0), intParameter(r, "after", 0), min(100, intParameter(r, "per_page", 30))
			if after+size < len(all) {
				next := with("http://"+r.Host+r.URL.RequestURI(), "after", strconv.Itoa(after+size), "page", "2")
				w.Header().Set("Link", `<http://`+r.Host+`/wrong?a=b,c>; rel="prev", <`+next+`>; rel="next"`)
			}
			reply(w, http.StatusOK, window(all, after, size, func(id int) item {
				issue := item{"id": 9000 + id, "number": id, "created_at": createdAt(id), "body": "private@example.org", "labels": []item{{"name": "2.10"}}}
				if id == 0 {
					issue["pull_request"] = item{"url": "x"}
				}
				return issue
			}))
		}
	}
}

// gitlabSite gives pages of 4, no total, and no offset above 220.
func gitlabSite(ids *[]int) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		since, _ := time.Parse(time.RFC3339, r.FormValue("created_after"))
		found := slices.DeleteFunc(slices.Clone(*ids), func(id int) bool { return createdAt(id).Before(since) })
		switch page := intParameter(r, "page", 1); {
		case r.URL.EscapedPath() != "/api/v4/projects/g%2Fs%2Fp/issues" || r.FormValue("sort") != "asc":
			reply(w, http.StatusNotFound, item{"message": "404 Project Not Found"})
		case page*4 > 220:
			reply(w, http.StatusMethodNotAllowed, item{"error": "Offset pagination has a maximum allowed offset"})
		default:
			if page*4 < len(found) {
				w.Header().Set("X-Next-Page", strconv.Itoa(page+1))
			}
			reply(w, http.StatusOK, window(found, (page-1)*4, 4, func(id int) item {
				return item{"id": 9000 + id, "iid": id, "created_at": createdAt(id), "labels": []string{"2.10"}, "description": "private@example.org"}
			}))
		}
	}
}

// jiraSite caps pages at 50 and sends only the fields that are asked for.
func jiraSite(ids *[]int, cloud bool) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		describe := func(id int) item {
			fields := item{"created": createdAt(id).Format("2006-01-02T15:04:05.000-0700"), "versions": []item{{"name": "2.10"}},
				"customfield_7": item{"value": "major"}, "reporter": item{"displayName": "U", "emailAddress": "private@example.org"}}
			fields.only(strings.Split(r.FormValue("fields"), ",")...)
			return item{"id": strconv.Itoa(9000 + id), "key": fmt.Sprint("AB-", id), "fields": fields}
		}
		switch {
		case r.URL.Path == "/jira/rest/api/2/field":
			reply(w, http.StatusOK, []item{{"id": "summary", "name": "Summary"}, {"id": "customfield_7", "name": "Severity"}})
		case r.URL.Path == "/jira/rest/api/2/search" && cloud:
			reply(w, http.StatusGone, item{"errorMessages": []string{"The requested API has been removed."}})
		case r.FormValue("jql") != "project = AB ORDER BY created ASC, key ASC":
			reply(w, http.StatusBadRequest, item{"errorMessages": []string{"The project does not exist."}, "errors": item{}})
		case r.URL.Path == "/jira/rest/api/2/search":
			reply(w, http.StatusOK, item{"total": len(*ids), "maxResults": 50, "issues": window(*ids, intParameter(r, "startAt", 0), 50, describe)})
		case r.URL.Path == "/jira/rest/api/3/search/jql" && cloud:
			offset := intParameter(r, "nextPageToken", 0)
			answer := item{"issues": window(*ids, offset, 50, describe), "isLast": offset+50 >= len(*ids)}
			if offset+50 < len(*ids) {
				answer["nextPageToken"] = strconv.Itoa(offset + 50)
			}
			reply(w, http.StatusOK, answer)
		default:
			http.NotFound(w, r)
		}
	}
}

// roundupSite refuses fields that its schema lacks.
func roundupSite(ids *[]int) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		index, size := intParameter(r, "@page_index", 1), intParameter(r, "@page_size", len(*ids))
		switch fields := r.FormValue("@fields"); {
		case r.URL.Path == "/rest/data/issue/1":
			reply(w, http.StatusOK, item{"data": item{"attributes": item{"title": "x", "versions": nil, "nosy": nil}}})
		case fields != "" && fields != "creation,title,versions":
			reply(w, http.StatusBadRequest, item{"error": item{"status": 400, "msg": "Failed to find property"}})
		default:
			data := item{"@total_size": len(*ids), "collection": window(*ids, (index-1)*size, size, func(id int) item {
				return item{"id": strconv.Itoa(id), "link": "x", "creation": createdAt(id).Format("2006-01-02.15:04:05"), "versions": []item{{"id": "4", "name": "2.10"}}}
			})}
			if index*size < len(*ids) {
				data["@links"] = item{"next": []item{{"rel": "next", "uri": "x"}}}
			}
			reply(w, http.StatusOK, item{"data": data})
		}
	}
}

// oldRoundupSite has no REST API, exports ids in place of names, and ignores a
// filter by a name that it does not know, so that it sends one report too many.
func oldRoundupSite(ids *[]int) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		columns := strings.Split(r.FormValue("@columns"), ",")
		rows := [][]string{columns}
		names := map[string][][]string{"/version": {{"4", "Python 2.7"}, {"5", "2.10"}}, "/resolution": {{"3", "fixed"}}, "/issue_type": {{"1", "crash"}}}
		switch {
		case r.FormValue("@action") == "export_csv" && names[r.URL.Path] != nil:
			rows = append(rows, names[r.URL.Path]...)
		case r.FormValue("@action") == "export_csv" && r.URL.Path == "/issue" && r.FormValue("@filter") == "creation,resolution,versions" && r.FormValue("creation")[0] == ';':
			for _, id := range append(slices.Clip(*ids), 0) {
				cells := map[string]string{"id": strconv.Itoa(id), "creation": createdAt(id).Format("2006-01-02.15:04:05"), "versions": "['4', '5']", "resolution": "3", "type": "1", "status": "None"}
				if id == 0 {
					cells["versions"] = "['5']"
				}
				var row []string
				for _, column := range columns {
					row = append(row, cells[column])
				}
				rows = append(rows, row)
			}
		default:
			http.NotFound(w, r)
			return
		}
		_ = csv.NewWriter(w).WriteAll(rows) // the client may have gone
	}
}
