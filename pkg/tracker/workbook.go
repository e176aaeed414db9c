package tracker

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// readWorkbook reads the sheet that Sheet names, or the only one that holds data.
func (s *session) readWorkbook(ctx context.Context, name string, content []byte) (parts []*part, err error) {
	defer func() {
		// excelize indexes by numbers that it finds in the file.
		if cause := recover(); cause != nil {
			parts, err = nil, fmt.Errorf("the workbook is damaged: %v", cause)
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(content), excelize.Options{UnzipSizeLimit: maxZip})
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged: %w", err)
	}
	defer book.Close()
	sheets := book.GetSheetList()
	if s.Sheet != "" {
		at := slices.IndexFunc(sheets, func(sheet string) bool {
			return strings.EqualFold(strings.TrimSpace(sheet), strings.TrimSpace(s.Sheet))
		})
		if at < 0 {
			return nil, fmt.Errorf("it has no sheet %s; its sheets are %s", quote(s.Sheet), quoteAll(sheets))
		}
		sheets = sheets[at : at+1]
	}
	var filled []string
	var fault, nothing error
	for _, sheet := range sheets {
		p := newPart(name+"["+sheet+"]", "row")
		switch err := locate(p.Name, 0, s.readSheet(ctx, p, book, sheet)); {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case holdsNoData(err):
			if nothing == nil || errors.Is(nothing, errNoRows) {
				nothing = err
			}
		default:
			filled, parts, fault = append(filled, sheet), []*part{p}, err
		}
	}
	switch len(filled) {
	case 0:
		return nil, cmp.Or(nothing, noData("the workbook has no sheets"))
	case 1:
		if len(sheets) > 1 {
			parts[0].note("No other sheet holds data that could be recognised.")
		}
		return parts, fault
	}
	return nil, fmt.Errorf("several sheets hold data: choose one of %s with --sheet", quoteAll(filled))
}

func (s *session) readSheet(ctx context.Context, p *part, book *excelize.File, sheet string) error {
	// Dates and numbers need the stored value. A version needs the one on
	// display, since the number 4.10 is stored as 4.1.
	stored, err := book.Rows(sheet)
	if err != nil {
		return noData("it is not a worksheet")
	}
	defer stored.Close()
	shown, err := book.Rows(sheet)
	if err != nil {
		return err
	}
	defer shown.Close()
	properties, err := book.GetWorkbookProps()
	if err != nil {
		return err
	}
	line := 0
	g := &grid{medium: "workbook", from1904: properties.Date1904 != nil && *properties.Date1904}
	g.next = func() (r row, err error) {
		if !stored.Next() || !shown.Next() {
			return r, cmp.Or(stored.Error(), io.EOF)
		}
		if line++; line > excelize.TotalRows {
			return r, excelize.ErrMaxRows
		}
		r.line = line
		if r.cells, err = stored.Columns(excelize.Options{RawCellValue: true}); err == nil {
			r.shown, err = shown.Columns()
		}
		return r, cmp.Or(err, ctx.Err())
	}
	// Programs other than spreadsheets save formulas without their results.
	const mostRows = 5000 // a chain of formulas takes quadratic time
	g.compute = func(line, column int) string {
		cell, err := excelize.CoordinatesToCellName(column+1, line)
		if err != nil || line > mostRows || ctx.Err() != nil {
			return ""
		}
		value, _ := book.CalcCellValue(sheet, cell, excelize.Options{RawCellValue: true}) // a failure leaves the cell blank
		return value
	}
	if err := g.loadHead(); err != nil {
		return err
	}
	return s.readGrid(p, g)
}
