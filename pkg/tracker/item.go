package tracker

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// item is one report of a JSON or XML document. Its values are those that
// encoding/json decodes, since every tracker has keys of its own.
type item = map[string]any

// itemReader turns the items of one document into entries.
type itemReader struct {
	*session
	p      *part
	medium string // "JSON" or "XML"
	count  int
	folded map[string]string // every key so far, and what fold makes of it
}

func (s *session) newItemReader(p *part, medium string) *itemReader {
	return &itemReader{session: s, p: p, medium: medium, folded: map[string]string{}}
}

// keys indexes an item's keys by their folded form.
func (r *itemReader) keys(it item) map[string]string {
	const remembered = 10_000
	keys := make(map[string]string, len(it))
	for key := range it {
		name, ok := r.folded[key]
		if !ok {
			if name = fold(key); len(r.folded) < remembered {
				r.folded[key] = name
			}
		}
		if other, clash := keys[name]; !clash || key < other {
			keys[name] = key
		}
	}
	return keys
}

func (r *itemReader) add(it item, position int) error {
	if err := r.countRow(); err != nil {
		return err
	}
	r.count++
	if fields, ok := it["fields"].(item); ok { // Jira
		it = maps.Clone(it)
		maps.Copy(it, fields)
		r.p.tracker = cmp.Or(r.p.tracker, "Jira")
	}
	keys := r.keys(it)
	r.p.tracker = cmp.Or(r.p.tracker, trackerOf(func(name string) bool { return keys[name] != "" }))
	get := func(f Field) []string { return r.field(f, it, keys) }
	text := func(f Field) string { return strings.TrimSpace(strings.Join(get(f), ", ")) }

	e := &entry{id: cleanID(text(ID)), summary: text(Summary), position: int32(position)}
	created, link := text(Created), first(it[keys["htmlurl"]], it[keys["url"]])
	if refusal := first(it["error"]); refusal != "" && created == "" {
		r.p.skip("the tracker withheld the report", position, refusal)
		return nil
	}
	if _, marked := it[keys["pullrequest"]].(item); marked || isPullRequest(link, e.id) {
		r.p.skip(pullRequest, position, "")
		return nil
	}
	for i, f := range categories {
		values := get(f)
		if _, named := r.Columns[f]; f == Product && values == nil && !named {
			values = []string{repositoryOf(cmp.Or(first(it[keys["weburl"]]), link))}
		}
		e.values[i] = r.values.id(clean(f, values))
	}
	r.p.entries, r.p.dateTexts = append(r.p.entries, e), append(r.p.dateTexts, created)
	return nil
}

// field returns the values of a field in an item.
func (r *itemReader) field(f Field, it item, keys map[string]string) []string {
	var value any
	path, named := r.Columns[f]
	found := false
	if named && path != "" {
		value, found = lookup(it, path)
	}
	names := aliases[f]
	if f == Created {
		names = append(slices.Clip(names), "date", "timestamp")
	}
	for i := 0; !named && !found && i < len(names); i++ {
		if path, found = keys[names[i]]; found {
			value = it[path]
		}
	}
	if !found {
		return nil
	}
	if _, ok := r.p.Columns[f]; !ok {
		r.p.Columns[f] = path
	}
	if object, ok := value.(item); ok && f == Product && object["key"] != nil {
		value = object["key"] // as in Jira's CSV
	}
	if list, ok := value.(string); ok && (f == Label || f == Version && r.p.tracker == "") {
		return splitList(f, list)
	}
	return texts(value)
}

// lookup follows a key, or a path of keys with dots between them, in any letter case.
func lookup(value any, path string) (any, bool) {
	switch v := value.(type) {
	case []any:
		var all []any
		for _, element := range v {
			if inner, ok := lookup(element, path); ok {
				all = append(all, inner)
			}
		}
		return all, true
	case item:
		if inner, ok := v[path]; ok {
			return inner, true
		}
		head, rest, nested := strings.Cut(path, ".")
		for _, key := range slices.Sorted(maps.Keys(v)) {
			if fold(key) == fold(path) {
				return v[key], true
			} else if nested && fold(key) == fold(head) {
				return lookup(v[key], rest)
			}
		}
	}
	return nil, value == nil
}

// ownText is the key under which an XML element with attributes keeps its text.
const ownText = "#text"

// nameKeys are where an object keeps what people call it, best first.
var nameKeys = []string{ownText, "login", "username", "nameWithOwner", "name", "value", "title", "displayName", "nodes", "label", "$date", "key", "id"}

// texts flattens a value into the names that it holds.
func texts(value any) []string {
	switch v := value.(type) {
	case string:
		return []string{v}
	case json.Number:
		return []string{v.String()}
	case bool:
		return []string{strconv.FormatBool(v)}
	case []any:
		var all []string
		for _, element := range v {
			all = append(all, texts(element)...)
		}
		return all
	case item:
		for _, key := range nameKeys {
			if names := texts(v[key]); len(names) > 0 && names[0] != "" {
				return names
			}
		}
	}
	return nil
}

// first returns the first text among the values.
func first(values ...any) string {
	if all := texts(values); len(all) > 0 {
		return all[0]
	}
	return ""
}

// repositoryOf returns "owner/name" from the address of a GitHub or GitLab
// issue, whose numbers are unique only within it.
func repositoryOf(link string) string {
	_, address, _ := strings.Cut(link, "://")
	_, path, _ := strings.Cut(address, "/")
	for _, marker := range []string{"/-/", "/issues/"} {
		if at := strings.LastIndex(path, marker); at >= 0 {
			return strings.TrimPrefix(strings.TrimPrefix(path[:at], "api/v3/"), "repos/")
		}
	}
	return ""
}

func (r *itemReader) finish() error {
	r.p.Format = cmp.Or(r.p.tracker, "report") + " " + r.medium
	keys := slices.Sorted(maps.Keys(r.folded))
	for _, f := range reportFields {
		if _, found := r.p.Columns[f]; !found && len(r.p.entries) > 0 && r.names(f) {
			return noData("no report has the key %s for the field %s; the keys are %s", quote(r.Columns[f]), f, quoteAll(keys))
		}
	}
	if _, found := r.p.Columns[Created]; !found && len(r.p.entries) > 0 {
		changed := ""
		if at := slices.IndexFunc(keys, func(key string) bool { return slices.Contains(lastChanges, fold(key)) }); at >= 0 {
			changed = keys[at]
		}
		return noCreated(r.p.tracker, changed, "keys", keys)
	}
	if err := r.finishReports(r.p, false); err != nil || r.p.Read > 0 {
		return err
	}
	return r.p.emptiness()
}
