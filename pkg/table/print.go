package table

import (
	"encoding/csv"
	"fmt"
	"html"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bugcurve/bugcurve/pkg/internal/csvsafe"
)

// String renders the table as aligned text.
func (t Table) String() string {
	lines := make([]string, t.Len()+1)
	for _, c := range t.Columns {
		cells := []string{oneLine(c.Name)}
		width := utf8.RuneCountInString(cells[0])
		for i := range t.Len() {
			cells = append(cells, oneLine(c.display(i)))
			width = max(width, utf8.RuneCountInString(cells[i+1]))
		}
		if c.textual() {
			width = -width
		}
		for i, cell := range cells {
			lines[i] += fmt.Sprintf("%*s  ", width, cell)
		}
	}
	var out strings.Builder
	writeLines := func(prefix string, lines ...string) {
		for _, line := range lines {
			if line != "" {
				out.WriteString(prefix + strings.TrimRight(oneLine(line), " ") + "\n")
			}
		}
	}
	writeLines("", t.Title)
	writeLines("Warning: ", t.Warnings...)
	writeLines("", lines...)
	writeLines("", t.Notes...)
	writeLines("Data: ", t.Source.String())
	return out.String()
}

// oneLine keeps line breaks and terminal escapes in users' text from acting.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// HTML renders the table with all its text escaped. Its class names tell
// MathJax to leave dollar signs in that text alone.
func (t Table) HTML() string {
	var out strings.Builder
	paragraphs := func(class, style string, texts ...string) {
		for _, text := range texts {
			if text != "" {
				fmt.Fprintf(&out, "<p class=%q style=%q>%s</p>\n", class, style, html.EscapeString(text))
			}
		}
	}
	row := func(tag string, cell func(Column) string) {
		out.WriteString("<tr>")
		for _, c := range t.Columns {
			align := "right"
			switch c.Kind {
			case Text:
				align = "left"
			case Time:
				align = "left;white-space:nowrap"
			}
			fmt.Fprintf(&out, `<%s style="text-align:%s">%s</%[1]s>`, tag, align, html.EscapeString(cell(c)))
		}
		out.WriteString("</tr>\n")
	}
	const small = "font-size:85%;opacity:0.8;margin:0.2em 0"
	out.WriteString(`<div class="bugcurve-table tex2jax_ignore mathjax_ignore">` + "\n")
	paragraphs("title", "font-weight:bold;margin:0.8em 0 0.3em", t.Title)
	paragraphs("warning", "border-left:4px solid #d55e00;padding-left:0.6em", t.Warnings...)
	out.WriteString(`<table style="margin-left:0">` + "\n<thead>")
	row("th", func(c Column) string { return c.Name })
	out.WriteString("</thead>\n<tbody>\n")
	for i := range t.Len() {
		row("td", func(c Column) string { return c.display(i) })
	}
	out.WriteString("</tbody>\n</table>\n")
	paragraphs("note", small, t.Notes...)
	if source := t.Source.String(); source != "" {
		paragraphs("source", small, "Data: "+source)
	}
	out.WriteString("</div>\n")
	return out.String()
}

// WriteCSV writes the header and the unrounded rows. Text that a spreadsheet
// would run as a formula gets an apostrophe before it.
func (t Table) WriteCSV(w io.Writer) error {
	if err := t.Validate(); err != nil {
		return err
	}
	out := csv.NewWriter(w)
	record := convert(t.Columns, func(c Column) string { return csvsafe.Guard(c.Name) })
	if err := out.Write(record); err != nil {
		return err
	}
	for i := range t.Len() {
		for j, c := range t.Columns {
			if record[j] = c.exact(i); c.Kind == Text {
				record[j] = csvsafe.Guard(record[j])
			}
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}
