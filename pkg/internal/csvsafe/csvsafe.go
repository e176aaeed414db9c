// Package csvsafe keeps text from being run as a formula when a spreadsheet
// opens a CSV file.
package csvsafe

import "strings"

// Guard puts an apostrophe before text that a spreadsheet would evaluate, and
// before text that only looks guarded, so that Unguard can restore either.
func Guard(text string) string {
	if risky(text) {
		return "'" + text
	}
	return text
}

// Unguard is the inverse of Guard.
func Unguard(cell string) string {
	if rest, ok := strings.CutPrefix(cell, "'"); ok && risky(rest) {
		return rest
	}
	return cell
}

func risky(text string) bool {
	text = strings.TrimLeft(text, "' ")
	return text != "" && strings.ContainsRune("=+-@\t\r\n", rune(text[0]))
}
