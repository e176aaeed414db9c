package tracker

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/bugcurve/bugcurve/pkg/tracker/internal/dates"
	"github.com/bugcurve/bugcurve/pkg/tracker/internal/numbers"
)

// layout is where a table's header and fields are.
type layout struct {
	headings []heading // numbered, if there is no header
	header   row
	headless bool
	width    int // of the header, up to its last name
	start    int // the first row of data in grid.head
	score    int // how much of the header is recognised
	at       map[Field]int
}

// known holds every alias.
var known = func() map[string]bool {
	all := map[string]bool{}
	for _, name := range slices.Concat(append(slices.Collect(maps.Values(aliases)), vagueDates, lastChanges, releaseDates)...) {
		all[name] = true
	}
	return all
}()

// failedValue matches what programs write in place of a number.
var failedValue = regexp.MustCompile(`^\s*((?i:nan|n/?a|null|[+-]?inf)|#[A-Z][A-Z/0]+[!?]?)\s*$`)

func isValue(cell string) bool {
	return len(cell) <= 100 && (failedValue.MatchString(cell) || strings.ContainsFunc(cell, unicode.IsDigit) && (numbers.Is(cell) || dates.Is(cell)))
}

func allNumbers(r row) bool {
	return !slices.ContainsFunc(r.cells, func(cell string) bool { return !numbers.Is(cell) })
}

// findHeader looks for the header below any title: the row with the most known
// names, or else the last row of words before the first with a value.
func (s *session) findHeader(head []row) layout {
	var l layout
	firstValues, best := -1, []int{0, 1}
	for i, r := range head {
		score, words := s.headerScore(r), 1
		if slices.ContainsFunc(r.cells, isValue) {
			if words = 0; firstValues < 0 {
				firstValues = i
			}
		}
		// A lone known word is data or a remark if values stand beside it, or in rows like it above.
		lone := score == 1 && (words == 0 || firstValues >= 0 && head[i-1].width() >= r.width() && i-firstValues > 3)
		if merit := []int{score, words, r.width()}; score > 0 && !lone && slices.Compare(merit, best) > 0 {
			l.start, l.score, best = i+1, score, merit
		}
	}
	if l.score == 0 {
		l.start = max(firstValues, 0)
		if firstValues < 0 {
			l.start = 1
		}
		// A title is narrower than the table.
		l.headless = l.start == 0 || l.start < len(head) && head[l.start-1].width() == 1 && head[l.start].width() > 1 && !allNumbers(head[l.start])
	}
	if l.headless {
		l.width = head[l.start].width()
		for i := range head[l.start].cells {
			l.headings = append(l.headings, heading{text: strconv.Itoa(i + 1)})
		}
		return l
	}
	l.header = head[l.start-1]
	l.width = l.header.width()
	for _, cell := range l.header.cells {
		l.headings = append(l.headings, newHeading(cell))
	}
	return l
}

func (s *session) headerScore(r row) int {
	const named = 10 // a header that the user named outweighs guesses
	score, seen := 0, map[string]bool{}
	for _, cell := range r.cells {
		if len(cell) > 200 {
			continue
		}
		h := newHeading(cell)
		if known[h.name] && !seen[h.name] {
			score++
		}
		for _, header := range s.Columns {
			if h.is(header) && !seen[h.name] && !numbers.Is(header) {
				score += named
			}
		}
		seen[h.name] = true
	}
	return score
}

// is reports whether a user's name means this heading.
func (h heading) is(name string) bool {
	folded := fold(name)
	return name != "" && strings.EqualFold(h.text, name) || folded != "" && (folded == fold(h.text) || folded == h.name)
}

// named finds the column that a user named, or returns -1.
func (l *layout) named(name string) int {
	at := slices.IndexFunc(l.headings, func(h heading) bool { return h.text == name })
	if at < 0 {
		at = slices.IndexFunc(l.headings, func(h heading) bool { return fold(h.text) == fold(name) && h.is(name) })
	}
	if at < 0 {
		at = slices.IndexFunc(l.headings, func(h heading) bool { return h.is(name) })
	}
	if n, err := strconv.Atoi(name); at < 0 && err == nil && n >= 1 && n <= len(l.headings) {
		return n - 1
	}
	return at
}

// find returns the column with the best of the names, or -1.
func (l *layout) find(names []string) int {
	for _, name := range names {
		if at := slices.IndexFunc(l.headings, func(h heading) bool { return h.name == name }); at >= 0 {
			return at
		}
	}
	return -1
}

func (l *layout) has(f Field) bool {
	_, ok := l.at[f]
	return ok
}

// column returns where a field is, or -1.
func (l *layout) column(f Field) int {
	if at, ok := l.at[f]; ok {
		return at
	}
	return -1
}

func (l *layout) taken(column int) bool {
	return slices.Contains(slices.Collect(maps.Values(l.at)), column)
}

func (l *layout) texts() []string {
	var texts []string
	for _, h := range l.headings[:min(l.width, len(l.headings))] {
		texts = append(texts, h.text)
	}
	return texts
}

// repeatsHeader reports whether r is the header again, as in exports pasted together.
func (l *layout) repeatsHeader(r row) bool {
	return !l.headless && l.width > 0 && r.cell(l.width-1) == l.header.cell(l.width-1) &&
		slices.EqualFunc(r.cells, l.header.cells, func(a, b string) bool { return fold(a) == fold(b) })
}

// guess finds fields by their aliases, unless the user has spoken about them.
func (s *session) guess(l *layout, fields ...Field) {
	for _, f := range fields {
		if _, named := s.Columns[f]; named || l.has(f) {
			continue
		}
		for _, alias := range aliases[f] {
			// A report's column may serve twice, as when severity is also taken for the type.
			if at := l.find([]string{alias}); at >= 0 && (!l.taken(at) || slices.Contains(reportFields, f)) {
				l.at[f] = at
				break
			}
		}
	}
}

func (s *session) names(fields ...Field) bool {
	return slices.ContainsFunc(fields, func(f Field) bool { return s.Columns[f] != "" })
}

// readGrid decides what a table holds, and reads it.
func (s *session) readGrid(p *part, g *grid) error {
	if len(g.head) == 0 {
		return errNoRows
	}
	l := s.findHeader(g.head)
	body := g.head[l.start:]
	if len(body) > 1 && g.medium == "CSV" && l.width > 1 &&
		!slices.ContainsFunc(body, func(r row) bool { return r.width() != len(l.headings)+1 }) && rowNames(body) {
		l.headings, l.width = slices.Insert(l.headings, 0, heading{}), l.width+1
	}
	l.at = map[Field]int{}
	for _, f := range Fields() {
		if name := s.Columns[f]; name != "" {
			if l.at[f] = l.named(name); l.at[f] < 0 {
				return noData("it has no column %s for the field %s; its columns are %s", quote(name), f, quoteAll(l.texts()))
			}
		}
	}
	if above := l.start - 1; above > 0 || l.headless && l.start > 0 {
		p.note("What stands above %s %d was taken for a title.", p.place, g.head[min(l.start, len(g.head))-1].line)
	}
	if !s.names(Gap, Time, End, Length) {
		s.findCreated(&l, body)
	}
	if l.has(Created) {
		if s.guess(&l, Count, Total); s.releases || !s.names(Count, Total) && (!l.has(Count) && !l.has(Total) || l.find(aliases[ID]) >= 0 || l.find(aliases[Summary]) >= 0) {
			return s.readReports(p, g, &l)
		}
		return s.readSeries(p, g, &l)
	}
	if s.releases {
		return noData("it has no column of dates: a table of releases has the columns version and date")
	}
	if s.names(seriesFields...) || l.find(lastChanges) < 0 {
		if s.findSeries(&l) {
			return s.readSeries(p, g, &l)
		}
	}
	return missingCreated(&l, g.medium)
}

// rowNames reports whether the first cells count the rows, as R writes them without a header.
func rowNames(body []row) bool {
	for i, r := range body {
		if r.cell(0) != strconv.Itoa(i+1) {
			return false
		}
	}
	return true
}

func (s *session) findCreated(l *layout, body []row) {
	if at := l.find(releaseDates); s.releases && at >= 0 {
		l.at[Created] = at
	}
	s.guess(l, Created)
	if _, named := s.Columns[Created]; named || l.has(Created) {
		return
	}
	if l.find([]string{"if", "ft", "gap"}) >= 0 || l.find([]string{"t", "end", "length"}) >= 0 && l.find([]string{"fc", "cfc", "count"}) >= 0 {
		return // the table measures time itself, perhaps in hours of testing, and a date is a remark
	}
	for _, name := range vagueDates {
		if at := l.find([]string{name}); at >= 0 && (name == "date" || holdsDates(body, at, name == "year")) {
			l.at[Created] = at
			return
		}
	}
	if l.headless && l.width == 1 && holdsDates(body, 0, false) {
		l.at[Created] = 0
	}
}

// holdsDates reports whether most of a column is dates that could not as well
// be failure times, as years and a spreadsheet's day numbers could.
func holdsDates(body []row, column int, years bool) bool {
	const leastUnixTime = 3e8
	count := 0
	for _, r := range body {
		cell := r.displayed(column)
		value, numeric := numbers.Parse(strings.Replace(cell, ",", ".", 1), '.')
		if dates.Is(cell) && (!numeric || years || value >= leastUnixTime) {
			count++
		} else if numeric && value > 0 {
			return false
		}
	}
	return 2*count > len(body)
}

// trackerOf recognises a tracker by the names in a header or an item.
func trackerOf(has func(name string) bool) string {
	switch {
	case has("issuekey"), has("issuetype") && has("key"), has("key") && has("created") && has("link"):
		return "Jira"
	case has("iid"), has("issueid") && (has("authorusername") || has("createdat")):
		return "GitLab"
	case has("bugid") && (has("opened") || has("opendate") || has("changed") || has("changeddate") || has("creationts") || has("shortdesc")),
		has("creationtime") && (has("summary") || has("lastchangetime") || has("severity")):
		return "Bugzilla"
	case has("number") && (has("createdat") || has("state") || has("title")):
		return "GitHub"
	case has("id") && (has("creation") || has("activity")):
		return "Roundup"
	case has("tracker") && (has("#") || has("subject")):
		return "Redmine"
	}
	return ""
}

func (l *layout) tracker() string {
	return trackerOf(func(name string) bool { return l.find([]string{name}) >= 0 })
}

// howToAddCreated tells the users of each tracker how to export the date of creation.
var howToAddCreated = map[string]string{
	"Bugzilla": `in Bugzilla's search results choose "Change Columns", add "Opened" and export again (or add opendate to columnlist in the address, or creation_time to include_fields)`,
	"Jira":     `export from Jira with all fields, or add the column "Created"`,
	"GitHub":   "add createdAt to the fields of gh issue list --json",
	"Roundup":  "add creation to @columns in the address of the export",
	"Redmine":  `export from Redmine with all columns, or add "Created"`,
}

func noCreated(tracker, changed, noun string, names []string) error {
	message := "it has no date of creation"
	if changed != "" {
		message += fmt.Sprintf(" (%s is the date of the last change, which cannot stand in for it)", quote(changed))
	}
	if advice, ok := howToAddCreated[tracker]; ok {
		return fmt.Errorf("%s: %s", message, advice)
	}
	return noData("%s: if one of its %s holds it, name that with --column created=NAME; they are %s", message, noun, quoteAll(names))
}

func missingCreated(l *layout, medium string) error {
	changed := ""
	if at := l.find(lastChanges); at >= 0 {
		changed = l.headings[at].text
	}
	switch {
	case l.find(releaseDates) >= 0 && l.find(aliases[Version]) >= 0 && l.find(aliases[ID]) < 0:
		return noData("it holds the dates of releases and no reports: give it with --releases, beside a file of reports")
	case l.headless && medium == "CSV":
		return noData("it has %d columns and no header: name them by number, as in --column created=2, --column gap=1 or --column count=2 (if it is one column with decimal commas, give --decimal ,)", l.width)
	case l.headless:
		return noData("it has %d columns and no header: name them by number, as in --column created=2, --column gap=1 or --column count=2", l.width)
	case changed == "" && l.tracker() == "":
		return noData("no column was recognised as dates of creation, failure times or counts: name one with --column created=NAME, or gap=, time= or count=; the columns are %s", quoteAll(l.texts()))
	}
	return noCreated(l.tracker(), changed, "columns", l.texts())
}
