package table

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

const (
	significantDigits = 4
	missing           = "–"
)

// Number formats v for a reader, with at least four significant digits. A value
// just below 1, such as a decay factor, keeps four digits of its distance from 1.
func Number(v float64) string {
	size := math.Abs(v)
	switch {
	case math.IsNaN(v):
		return missing
	case math.IsInf(v, 1):
		return "∞"
	case math.IsInf(v, -1):
		return "-∞"
	case v == 0:
		return "0"
	case size < 1e-3 || size >= 1e9:
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', significantDigits-1, 64), "e")
		power, _ := strconv.Atoi(exponent)
		return trimZeros(mantissa) + "e" + strconv.Itoa(power)
	case size >= 9999.5:
		return Count(int(math.Round(v)))
	case size > 0.999 && size < 1-1e-11:
		size = 1 - size
	}
	decimals := max(0, significantDigits-1-int(math.Floor(math.Log10(size))))
	return trimZeros(strconv.FormatFloat(v, 'f', decimals, 64))
}

// Count formats a whole number with thousands separators.
func Count(n int) string {
	digits := strconv.Itoa(n)
	for at := len(digits) - 3; at > 0 && digits[at-1] != '-'; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

func trimZeros(decimal string) string {
	if !strings.Contains(decimal, ".") {
		return decimal
	}
	return strings.TrimSuffix(strings.TrimRight(decimal, "0"), ".")
}

// display returns value i as a reader should see it.
func (c Column) display(i int) string {
	switch {
	case i >= c.Len():
		return missing
	case c.Kind == Text:
		return c.Strings[i]
	case c.Kind == Time:
		t, err := time.Parse(time.RFC3339, c.Strings[i])
		if err != nil {
			return missing
		}
		return strings.TrimSuffix(t.Format(time.DateTime), " 00:00:00")
	}
	switch v := c.Numbers[i]; {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return Number(v)
	case c.Kind == Bool && v != 0:
		return "yes"
	case c.Kind == Bool:
		return "no"
	case c.Kind == Int && c.Format != "":
		return fmt.Sprintf(c.Format, int(v))
	case c.Kind == Int:
		return Count(int(v))
	case c.Format != "":
		return fmt.Sprintf(c.Format, v)
	default:
		return Number(v)
	}
}

// exact returns value i without rounding, as R and pandas read it.
func (c Column) exact(i int) string {
	if c.textual() {
		return c.Strings[i]
	}
	switch v := c.Numbers[i]; {
	case math.IsNaN(v):
		return ""
	case math.IsInf(v, 1):
		return "Inf"
	case c.Kind == Bool:
		return strconv.FormatBool(v != 0)
	case c.Kind == Int:
		return strconv.FormatFloat(v, 'f', 0, 64)
	default:
		return strconv.FormatFloat(v, 'g', -1, 64)
	}
}
