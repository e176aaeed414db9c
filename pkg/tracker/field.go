package tracker

import (
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/bugcurve/bugcurve/pkg/bugs"
	"github.com/bugcurve/bugcurve/pkg/events"
)

// Field is what a column means. Every bugs.Field converts to the Field of the same name.
type Field string

// The fields of a report.
const (
	ID         Field = "id"
	Created    Field = "created"
	Version          = Field(bugs.Version)
	Severity         = Field(bugs.Severity)
	Status           = Field(bugs.Status)
	Resolution       = Field(bugs.Resolution)
	Type             = Field(bugs.Type)
	Priority         = Field(bugs.Priority)
	Product          = Field(bugs.Product)
	Component        = Field(bugs.Component)
	Label            = Field(bugs.Label)
	Reporter         = Field(bugs.Reporter)
	Summary    Field = "summary"
)

// The fields of a table of times or counts.
const (
	Number Field = "number" // the row's place in the series
	Gap    Field = "gap"    // time since the previous failure
	Time   Field = "time"   // time since the origin
	Event  Field = "event"  // 0 for a stretch that ended without a failure, else 1
	End    Field = "end"    // where the interval ends
	Length Field = "length" // how long the interval is
	Count  Field = "count"  // failures in the interval
	Total  Field = "total"  // failures up to the interval's end
)

var (
	// categories are the fields with few distinct values, in the order of entry.values.
	categories   = [...]Field{Version, Severity, Status, Resolution, Type, Priority, Product, Component, Label, Reporter}
	reportFields = slices.Concat([]Field{ID, Created}, categories[:], []Field{Summary})
	seriesFields = []Field{Number, Gap, Time, Event, End, Length, Count, Total}
)

// Fields returns every Field.
func Fields() []Field { return slices.Concat(reportFields, seriesFields) }

// ParseField returns the field with a name, in any letter case, singular or plural.
func ParseField(name string) (Field, error) {
	lower := strings.ToLower(strings.TrimSpace(name))
	for _, f := range Fields() {
		if lower == string(f) || lower == string(f)+"s" {
			return f, nil
		}
	}
	return "", unknownField(name)
}

func unknownField(name string) error {
	return fmt.Errorf("%q is not a field; the fields are %v", name, Fields())
}

func (f Field) isList() bool { return f == Version || f == Component || f == Label }

// aliases lists the headers and keys that hold each field, best first, as fold leaves them.
var aliases = map[Field][]string{
	ID: strings.Fields("issuekey bugid number iid issueid key id # bugnumber issuenumber ticketid ticket defectid reportid"),
	Created: strings.Fields(`created createdat createdon creationtime creationts creationdate creation opendate opened
		openedat openedon dateopened datecreated createddate createdate createdtime createtime timecreated opentime openeddate
		reporttime reportdate reported reportedat reportedon reporteddate datereported reporttimestamp
		submitted submittedon submitdate datesubmitted filed`),
	Version:    strings.Fields("affectsversions affectsversion affectedversions affectedversion versions version foundin release"),
	Severity:   strings.Fields("bugseverity severity customfieldseverity sev"),
	Status:     strings.Fields("bugstatus status state"),
	Resolution: strings.Fields("resolution statereason"),
	Type:       strings.Fields("issuetype type bugtype workitemtype worktype tracker"),
	Priority:   strings.Fields("priority pri"),
	Product:    strings.Fields("product projectkey project projectname repository"),
	Component:  strings.Fields("components component componentid category"),
	Label:      strings.Fields("labels label keywords keyword tags"),
	Reporter:   strings.Fields("reporter creator authorusername author user createdby"),
	Summary:    strings.Fields("summary shortdesc title subject"),

	Number: strings.Fields("fn failurenumber failureno number no nr index failure i # id"),
	Gap: strings.Fields(`if gap gaps tbf timebetweenfailures timesbetweenfailures interfailuretime interfailuretimes
		interfailure interarrivaltime interarrival timesincelastfailure interval intervals`),
	Time:   strings.Fields("ft failuretime failuretimes cumulativetime elapsedtime time times t"),
	Event:  strings.Fields("event failed"),
	End:    strings.Fields("t end intervalend endtime cumulativetime time hour day week month hours days weeks months period interval"),
	Length: strings.Fields("length intervallength duration width"),
	Count: strings.Fields(`fc count counts failurecount faultcount bugcount defectcount numberoffailures numberoffaults
		numberofbugs failures faults fault bugs defects issues reports`),
	Total: strings.Fields("cfc cumulativecount cumulativefailures cumulativefailurecount cumulativefaults cumulativebugs cumulativedefects cumulative total"),
}

var (
	// vagueDates mean the date of creation if nothing better does and they hold dates.
	vagueDates = strings.Fields("date datetime timestamp time failuredate failuretime committed day week month year period")
	// lastChanges never stand in for the date of creation.
	lastChanges = strings.Fields("changed changeddate datelastmodified datemodified updated updatedat updatedon activity lastchangetime deltats modified lastmodified")
	// releaseDates date a release and not a report.
	releaseDates = strings.Fields("releasedate released releasedat releasedon shipped publishedat")
	// ownLinks may hold the address of the row itself.
	ownLinks = strings.Fields("url htmlurl patchurl pullrequest pullrequesturl pullrequesthtmlurl")
)

var units = map[string]time.Duration{
	"s": time.Second, "sec": time.Second, "second": time.Second, "min": time.Minute, "minute": time.Minute,
	"h": time.Hour, "hr": time.Hour, "hour": time.Hour, "d": events.Day, "day": events.Day,
	"week": events.Week, "month": events.Month, "year": events.Year,
}

// ParseUnit returns the unit of time with a name from "seconds" to "years".
func ParseUnit(name string) (time.Duration, error) {
	key := fold(name)
	if unit := max(units[key], units[strings.TrimSuffix(key, "s")]); unit > 0 && key != "ms" {
		return unit, nil
	}
	return 0, fmt.Errorf("%q is not a unit of time; the units are seconds, minutes, hours, days, weeks, months and years", name)
}

// fold reduces a header to its letters and digits, in lower case.
func fold(header string) string {
	if strings.TrimSpace(header) == "#" {
		return "#"
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, header)
}

// heading is a header split into its name and a remark such as "(UTC)" or "[hours]".
type heading struct{ text, name, remark string }

func newHeading(text string) heading {
	text = strings.TrimSpace(strings.TrimPrefix(text, "\ufeff"))
	at := strings.IndexAny(text, "([")
	bracketed := at > 0
	if !bracketed {
		at = strings.LastIndexAny(text, "_ ")
	}
	if at <= 0 {
		return heading{text: text, name: fold(text)}
	}
	// Other remarks change the meaning, as in "Date (closed)".
	remark, lastWord := fold(text[at:]), fold(text[at+strings.LastIndexAny(text[at:], "([_ "):])
	_, err := ParseUnit(lastWord)
	switch {
	case err == nil && (bracketed || len(lastWord) > 1):
		remark = lastWord
	case remark == "utc", bracketed && (len(remark) <= 3 || strings.HasPrefix(remark, "local") || strings.Contains(remark, "yy")):
	default:
		return heading{text: text, name: fold(text)}
	}
	return heading{text, fold(text[:at]), remark}
}
