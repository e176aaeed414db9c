package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/bugcurve/bugcurve/datasets/published"
	"github.com/bugcurve/bugcurve/pkg/labels"
	"github.com/bugcurve/bugcurve/pkg/releases"
)

// start returns what --start names. On the thesis's own data it can add the printed values unasked.
func (c sampleCall) start(from string, data releases.Data, addPrinted bool) (*labels.Start, error) {
	same := func(b published.FirefoxBell, r releases.Release) bool { return b.Version == r.Version }
	fits := slices.EqualFunc(published.ORiordainBells(), data.Releases, same)
	var points []map[string]float64
	switch {
	case from == "printed" && !fits:
		return nil, usagef("--start printed needs the thesis's releases: PreRapid and 5 to 25")
	case from == "printed" || addPrinted && fits && data.Source.Name == "firefox-2013":
		c.note("The values that the thesis prints are a start.")
		points = append(points, published.ORiordainValues())
	}
	if from != "" && from != "printed" {
		means, err := readMeans(from)
		if err != nil {
			return nil, err
		}
		points = append(points, means)
	}
	if len(points) == 0 {
		return nil, nil
	}
	return labels.StartAt(points...), nil
}

// readMeans reads the columns variable and mean of a CSV file.
func readMeans(path string) (map[string]float64, error) {
	rows, err := openResaved(path)
	if err != nil {
		return nil, err
	}
	header, err := rows.Read()
	column := func(name string) int {
		return slices.IndexFunc(header, func(h string) bool { return strings.EqualFold(strings.TrimSpace(h), name) })
	}
	variable, mean := column("variable"), column("mean")
	if err != nil || variable < 0 || mean < 0 {
		return nil, fmt.Errorf("%s:1: a start needs the columns variable and mean, as this command prints them", path)
	}
	means := map[string]float64{}
	for {
		row, err := rows.Read()
		parsed := err == nil || errors.Is(err, csv.ErrFieldCount)
		switch {
		case errors.Is(err, io.EOF) && len(means) > 0:
			return means, nil
		case errors.Is(err, io.EOF):
			return nil, fmt.Errorf("%s: there are no values to start from", path)
		case parsed && strings.TrimSpace(strings.Join(row, "")) == "":
			continue
		case err != nil:
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		line, _ := rows.FieldPos(0)
		name := strings.TrimSpace(row[variable])
		if _, twice := means[name]; twice {
			return nil, fmt.Errorf("%s:%d: %q is given twice", path, line, name)
		}
		if means[name], err = strconv.ParseFloat(strings.TrimSpace(row[mean]), 64); err != nil {
			return nil, fmt.Errorf("%s:%d: the mean of %q, %q, is not a number", path, line, name, row[mean])
		}
	}
}

// openResaved opens a CSV file that PowerShell or a spreadsheet may have written:
// in UTF-16, or with other line ends and separators.
func openResaved(path string) (*csv.Reader, error) {
	raw, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	decoded, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), raw)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(decoded))
	rows := csv.NewReader(strings.NewReader(text))
	if first := strings.IndexAny(text, ",;\t"); first >= 0 {
		rows.Comma = rune(text[first])
	}
	return rows, nil
}
