package kernelext

import (
	"cmp"
	"errors"
	"fmt"
	"html"
	"math"
	"strings"

	"github.com/bugcurve/bugcurve/kernelext/internal/record"
	"github.com/bugcurve/bugcurve/pkg/provenance"
	"github.com/bugcurve/bugcurve/pkg/table"
)

// Paper is the work that makes some claims.
type Paper struct {
	Cite    string // such as "Yanagisawa et al. (2021)"
	OwnData string // the name of the real set that the paper itself used, if we have it
}

// Claim is a paper's number or finding, set beside ours.
type Claim struct {
	Where string // in the paper, such as "Table 4"
	Says  string
	Test  Test
	// Data is the source of what we computed from. It decides what a passed test shows.
	Data provenance.Source
	// IfNot is the reason that is given if the test fails.
	IfNot string
}

// Test compares a published result with a computed one. Make one with [Near],
// [Holds] or [Missing].
type Test struct {
	published, computed string
	passed              bool
	missing             string
	value, tolerance    *float64
}

// Near passes if computed is within tolerance of published.
func Near(published, computed, tolerance float64) Test {
	// The slack keeps binary rounding from deciding a case that is exactly at the tolerance.
	passed := published == computed || math.Abs(computed-published) <= tolerance*(1+1e-9)
	t := Test{published: toTolerance(published, tolerance), computed: toTolerance(computed, tolerance), passed: passed}
	if tolerance > 0 {
		t.published += " ± " + table.Number(tolerance)
	}
	if sum := computed + tolerance; !math.IsNaN(sum) && !math.IsInf(sum, 0) {
		t.value, t.tolerance = &computed, &tolerance
	}
	return t
}

// toTolerance shows more than the usual digits where the tolerance needs them.
func toTolerance(v, tolerance float64) string {
	digits := math.Ceil(math.Log10(math.Abs(v) / tolerance))
	if digits > 4 && digits < 15 {
		return fmt.Sprintf("%.*g", int(digits), v)
	}
	return table.Number(v)
}

// Holds passes if ok. The two texts say what the paper found and what we did;
// published should state any tolerance.
func Holds(ok bool, published, computed string) Test {
	return Test{published: published, computed: computed, passed: ok}
}

// Missing is the test of a claim that cannot be checked, with what it would take.
func Missing(published, what string) Test {
	return Test{published: published, computed: "–", missing: cmp.Or(what, "The means to check it are missing.")}
}

// Claims displays a paper's claims with their verdicts, and records them for
// `bugcurve run`. A test that passes is "reproduced" on the paper's own data, on
// its printed figures or in a simulation study, and "holds on other data" on any
// other real data. One that fails "differs". On a stand-in it is "not checkable".
func Claims(paper Paper, claims ...Claim) {
	checked := make([]record.Claim, len(claims))
	var source provenance.Source
	for i, c := range claims {
		checked[i] = Must(c.check(paper))
		if c.Data.StandIn && c.Test.missing == "" {
			source = provenance.Join(source, c.Data)
		}
	}
	display(output{text: claimsText(paper, checked), html: claimsHTML(paper, checked), claims: checked, source: source})
}

func (c Claim) check(paper Paper) (record.Claim, error) {
	checked := record.Claim{
		Paper: paper.Cite, Source: paper.Cite + ", " + c.Where, Claim: c.Says, Published: c.Test.published, Computed: c.Test.computed,
		Data: string(c.Data.Kind), DataSet: c.Data.Name, StandIn: c.Data.StandIn, Value: c.Test.value, Tolerance: c.Test.tolerance,
	}
	switch {
	case paper.Cite == "" || c.Where == "" || c.Says == "":
		return checked, errors.New("a claim needs its paper, where the paper makes it, and what it says")
	case c.Test.missing != "":
		checked.Verdict, checked.Reason, checked.Data = record.NotCheckable, c.Test.missing, cmp.Or(checked.Data, string(provenance.Published))
	case c.Test == Test{} || c.Data.Kind == "":
		return checked, fmt.Errorf("the claim %q needs a Test and the source of its Data", c.Says)
	case c.Data.StandIn:
		checked.Verdict, checked.Reason = record.NotCheckable, "It needs the real "+c.Data.Name+"; this figure is from a stand-in."
	case !c.Test.passed:
		checked.Verdict, checked.Reason = record.Differs, cmp.Or(c.IfNot, "The computed result does not meet the published one.")
	case c.Data.Kind == provenance.Real && c.Data.Name != paper.OwnData:
		checked.Verdict = record.HoldsOnOther
	default:
		checked.Verdict = record.Reproduced
	}
	return checked, nil
}

func claimsText(paper Paper, claims []record.Claim) string {
	var text strings.Builder
	text.WriteString("Claims of " + paper.Cite + "\n")
	for _, c := range claims {
		line := fmt.Sprintf("[%s] %s: %s | published: %s | computed: %s | %s", c.Verdict, c.Where(), c.Claim, c.Published, c.Computed, c.Reason)
		text.WriteString(strings.TrimSuffix(line, " | ") + "\n")
	}
	return text.String()
}

func claimsHTML(paper Paper, claims []record.Claim) string {
	colours := map[record.Verdict]string{record.Reproduced: "#00795a", record.HoldsOnOther: "#0072b2", record.Differs: "#c04f00", record.NotCheckable: "#707070"}
	e := html.EscapeString
	const cell, small = `<td style="text-align:left;vertical-align:top">`, `<br><span style="font-size:85%;opacity:0.8">`
	var out strings.Builder
	fmt.Fprintf(&out, `<div class="bugcurve-claims %s"><p class="title" style="font-weight:bold">Claims of %s</p><table style="margin-left:0"><thead><tr>`, noMath, e(paper.Cite))
	for _, heading := range []string{"claim", "published", "computed", "verdict"} {
		out.WriteString(`<th style="text-align:left">` + heading + "</th>")
	}
	out.WriteString("</tr></thead><tbody>\n")
	for _, c := range claims {
		out.WriteString("<tr>" + cell + "<b>" + e(c.Where()) + ".</b> " + e(c.Claim) + "</td>" + cell + e(c.Published) + "</td>" + cell + e(c.Computed))
		if c.DataSet != "" {
			out.WriteString(small + e(c.DataSet+" ("+c.Data+")") + "</span>")
		}
		out.WriteString("</td>" + cell + `<b style="color:` + colours[c.Verdict] + `">` + string(c.Verdict) + "</b>" + small + e(c.Reason) + "</span></td></tr>\n")
	}
	return out.String() + "</tbody></table></div>"
}
