// Package numbers reads numbers written with a decimal point or a decimal
// comma, and with or without marks between the thousands.
package numbers

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

var (
	blanks = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "’", " ", "−", "-")
	shapes = map[byte]*regexp.Regexp{
		'.': regexp.MustCompile(`^[+-]?(\d*|[1-9]\d{0,2}([, ]\d{3})+)(\.\d*)?([eE][+-]?\d+)?$`),
		',': regexp.MustCompile(`^[+-]?(\d*|[1-9]\d{0,2}([. ]\d{3})+)(,\d*)?([eE][+-]?\d+)?$`),
	}
)

// Parse reads a finite number whose decimal mark is '.' or ','.
func Parse(text string, mark byte) (value float64, ok bool) {
	text = strings.TrimSpace(text)
	if strings.ContainsFunc(text, func(r rune) bool { return r != rune(mark) && (r < '0' || r > '9') }) {
		if text = blanks.Replace(width.Fold.String(text)); !shapes[mark].MatchString(text) {
			return 0, false
		}
		text = strings.Map(func(r rune) rune {
			if r != rune(mark) && strings.ContainsRune("., ", r) {
				return -1
			}
			return r
		}, text)
	}
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return value, err == nil && !math.IsInf(value, 0)
}

// Is reports whether text is a number with either mark.
func Is(text string) bool {
	_, point := Parse(text, '.')
	_, comma := Parse(text, ',')
	return point || comma
}

// Mark says what text reveals about the decimal mark: the mark if only one
// reading is possible, and whether both are possible and differ, as for 1,234.
func Mark(text string) (mark byte, ambiguous bool) {
	if !strings.ContainsAny(text, ".,") {
		return 0, false
	}
	_, point := Parse(text, '.')
	_, comma := Parse(text, ',')
	switch {
	case point && !comma:
		return '.', false
	case comma && !point:
		return ',', false
	}
	return 0, point
}

// Rounding returns how far the number may lie from the value that was rounded
// to give it. A whole number counts as exact.
func Rounding(text string, mark byte) float64 {
	_, fraction, found := strings.Cut(strings.TrimSpace(text), string(rune(mark)))
	if fraction = strings.TrimRight(fraction, "0"); !found || fraction == "" {
		return 0
	}
	return math.Pow10(-len(fraction)) / 2
}
