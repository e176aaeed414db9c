package gitlog

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// matcher finds the ids that a commit message cites.
type matcher struct {
	Options
	pattern *regexp.Regexp
}

func newMatcher(o Options) (matcher, error) {
	pattern, err := regexp.Compile(cmp.Or(o.Pattern, DefaultPattern))
	if err != nil {
		return matcher{}, fmt.Errorf("the citation pattern is not a regular expression: %w", err)
	}
	if o.MaxID < 0 {
		return matcher{}, fmt.Errorf("the largest id, %d, is negative", o.MaxID)
	}
	return matcher{o, pattern}, nil
}

func (m matcher) ids(message string) []string {
	var ids []string
	for _, match := range m.pattern.FindAllStringSubmatchIndex(message, -1) {
		id := strings.TrimSpace(firstGroup(message, match))
		if id == "" || m.follows(message[:match[0]]) {
			continue
		}
		if strings.Trim(id, "0123456789") == "" {
			id = cmp.Or(strings.TrimLeft(id, "0"), "0")
			if number, err := strconv.Atoi(id); m.MaxID > 0 && (err != nil || number > m.MaxID) {
				continue
			}
		}
		ids = append(ids, strings.Clone(id))
	}
	return ids
}

func firstGroup(message string, match []int) string {
	if len(match) == 2 {
		return message[match[0]:match[1]]
	}
	for i := 2; i < len(match); i += 2 {
		if match[i] >= 0 {
			return message[match[i]:match[i+1]]
		}
	}
	return ""
}

// follows reports whether the last word of before is one of NotAfter.
func (m matcher) follows(before string) bool {
	before = strings.TrimRightFunc(before, unicode.IsSpace)
	inWord := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	word := before[len(strings.TrimRightFunc(before, inWord)):]
	return word != "" && slices.ContainsFunc(m.NotAfter, func(w string) bool { return strings.EqualFold(w, word) })
}
