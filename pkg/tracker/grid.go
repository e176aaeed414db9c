package tracker

import (
	"bytes"
	"errors"
	"io"
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/bugcurve/bugcurve/pkg/tracker/internal/delimited"
)

const (
	sampleBytes = 256 << 10 // of text, from which its format and separator are recognised
	headRows    = 100       // among which the header is sought
)

var errNoRows = noData("it has no rows")

type row struct {
	line  int
	cells []string
	shown []string // as a workbook displays them
}

func (r row) cell(i int) string {
	if i < 0 || i >= len(r.cells) {
		return ""
	}
	return r.cells[i]
}

func (r row) displayed(i int) string {
	if i >= 0 && i < len(r.shown) {
		return r.shown[i]
	}
	return r.cell(i)
}

// width is the number of cells up to the last that is filled.
func (r row) width() int {
	n := len(r.cells)
	for n > 0 && strings.Trim(r.cells[n-1], " \t\u00a0\x1a") == "" {
		n--
	}
	return n
}

// grid is a stream of rows, from text or from a sheet.
type grid struct {
	medium    string // "CSV" or "workbook"
	separator byte
	from1904  bool
	head      []row
	next      func() (row, error)
	compute   func(line, column int) string // evaluates a formula; nil for text
}

// filled returns the next row that is not empty.
func (g *grid) filled() (row, error) {
	for range maxRows {
		r, err := g.next()
		if len(r.cells) > maxColumns {
			err = errColumns
		}
		if err != nil || r.width() > 0 {
			return r, err
		}
	}
	return row{}, errRows
}

func (g *grid) loadHead() error {
	for len(g.head) < headRows {
		r, err := g.filled()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		r.cells = slices.Clone(r.cells)
		g.head = append(g.head, r)
	}
	return nil
}

// rows yields the rows from head[start] on. A row is valid until the next.
func (g *grid) rows(start int) iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		for _, r := range g.head[start:] {
			if !yield(r, nil) {
				return
			}
		}
		for len(g.head) == headRows {
			if r, err := g.filled(); errors.Is(err, io.EOF) || !yield(r, err) || err != nil {
				return
			}
		}
	}
}

func textGrid(text io.Reader, separator byte) *grid {
	records := delimited.NewReader(text, separator, maxRecord)
	return &grid{medium: "CSV", separator: separator, next: func() (r row, err error) {
		if r.cells, r.line, err = records.Read(); errors.Is(err, delimited.ErrTooLong) {
			err = errRecord
		}
		return r, err
	}}
}

func (s *session) readDelimited(p *part, sample []byte, text io.Reader) error {
	g := textGrid(text, s.separator(sample))
	if err := g.loadHead(); err != nil {
		return err
	}
	return s.readGrid(p, g)
}

var excelHint = regexp.MustCompile(`^"?(?i:sep)=([,;|\t])"?[\r\n]`)

// separator picks the one under which the sample has the best header and the
// most regular rows.
func (s *session) separator(sample []byte) byte {
	if hint := excelHint.FindSubmatch(sample); hint != nil {
		return hint[1][0]
	}
	candidates := "\t;,| "
	if s.Decimal == "," {
		candidates = "\t;| ,"
	}
	var best byte
	var bestMerit []int
	for _, separator := range []byte(candidates) {
		g := textGrid(bytes.NewReader(sample), separator)
		if err := g.loadHead(); err != nil && separator != ' ' {
			return separator // so that the reading reports it
		} else if err != nil || len(g.head) == 0 {
			continue
		}
		if merit := s.merit(g); slices.Compare(merit, bestMerit) > 0 {
			best, bestMerit = separator, merit
		}
	}
	if best == 0 {
		return ','
	}
	return best
}

// merit ranks a way to split the sample; its elements are compared in turn.
func (s *session) merit(g *grid) []int {
	l := s.findHeader(g.head)
	body := g.head[l.start:]
	regular := 0
	for _, r := range body {
		if r.width() <= len(l.headings) && len(r.cells) >= l.width {
			regular++
		}
	}
	mostlyRegular, several := 0, 0
	if 2*regular >= len(body) {
		mostlyRegular = 1
	}
	recognised := l.score * (2 + 2*mostlyRegular)
	// Spaces also stand inside headers, dates and prose, and commas inside numbers.
	switch {
	case g.separator == ' ' && (mostlyRegular == 0 || l.score < 2 && slices.ContainsFunc(body, func(r row) bool { return !allNumbers(r) })):
		return []int{0}
	case g.separator == ' ':
		recognised, several = min(recognised, 1), min(len(l.headings)-1, 1)
	case g.separator == ',' && s.Decimal == "," && l.score == 0:
	case len(l.headings) > 1:
		several = mostlyRegular
	}
	return []int{recognised, several, regular}
}
