package kernelext

import (
	"cmp"
	"fmt"
	"html"
	"slices"
	"strings"

	"github.com/bugcurve/bugcurve/kernelext/internal/record"
)

const findingsTitle = "Our own findings, which the paper does not claim"

func claimsText(paper Paper, claims []record.Claim) string {
	text := "Claims of " + paper.Cite + "\n"
	for _, c := range claims {
		text += line(c, c.Where()+": "+c.Claim, "published: "+c.Published, "computed: "+c.Computed)
	}
	return text
}

func findingsText(findings []record.Claim) string {
	text := findingsTitle + "\n"
	for _, f := range findings {
		text += line(f, f.Claim, f.Computed)
	}
	return text
}

func line(c record.Claim, parts ...string) string {
	parts = append(parts, c.Method(), c.Reason)
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	return fmt.Sprintf("[%s] %s\n", c.Verdict, strings.Join(parts, " | "))
}

func claimsHTML(paper Paper, claims []record.Claim) string {
	var rows strings.Builder
	for _, c := range claims {
		says := "<b>" + html.EscapeString(c.Where()) + ".</b> " + html.EscapeString(c.Claim)
		rows.WriteString(rowHTML(c, says, html.EscapeString(c.Published)))
	}
	return tableHTML("Claims of "+paper.Cite, rows.String(), "claim", "published", "computed", "verdict")
}

func findingsHTML(findings []record.Claim) string {
	var rows strings.Builder
	for _, f := range findings {
		rows.WriteString(rowHTML(f, html.EscapeString(f.Claim)))
	}
	return tableHTML(findingsTitle, rows.String(), "finding", "evidence", "state")
}

func tableHTML(title, rows string, headings ...string) string {
	const heading = `<th style="text-align:left">`
	return fmt.Sprintf(`<div class="bugcurve-claims %s"><p class="title" style="font-weight:bold">%s</p>`+
		`<table style="margin-left:0"><thead><tr>%s</th></tr></thead><tbody>`+"\n%s</tbody></table></div>",
		noMath, html.EscapeString(title), heading+strings.Join(headings, "</th>"+heading), rows)
}

// A result on other data is no verdict on the paper, so neither has the colour of one.
var verdictColours = map[record.Verdict]string{
	record.Reproduced: "#00795a", record.Consistent: "#00795a",
	record.Differs: "#c04f00", record.Inconsistent: "#c04f00",
	record.HoldsOnOther: "#0072b2", record.DoesNotCarryOver: "#8a4f9e", record.Found: "#0072b2",
}

// dataOf names the data that a claim was tested on, if any.
func dataOf(c record.Claim) string {
	if c.DataSet == "" {
		return ""
	}
	return c.DataSet + " (" + c.Data + ")"
}

// rowHTML sets the computed result and the verdict after some cells of HTML, and
// our test in a row below them.
func rowHTML(c record.Claim, cells ...string) string {
	computed := html.EscapeString(c.Computed)
	if data := dataOf(c); data != "" {
		computed += "<br>" + small(data)
	}
	colour := cmp.Or(verdictColours[c.Verdict], "#707070")
	cells = append(cells, computed, `<b style="color:`+colour+`">`+string(c.Verdict)+"</b><br>"+small(c.Reason))

	cell, below := `<td style="text-align:left;vertical-align:top">`, ""
	if test := c.Method(); test != "" {
		cell = `<td style="text-align:left;vertical-align:top;border-bottom:0">`
		const wide = `<tr><td colspan="%d" style="text-align:left;padding-top:0">%s</td></tr>`
		below = fmt.Sprintf(wide, len(cells), small(test))
	}
	return "<tr>" + cell + strings.Join(cells, "</td>"+cell) + "</td></tr>" + below + "\n"
}

func small(text string) string {
	return `<span style="font-size:85%;opacity:0.8">` + html.EscapeString(text) + "</span>"
}
