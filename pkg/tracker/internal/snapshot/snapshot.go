// Package snapshot defines the file in which a pull from a live tracker is kept.
//
// It is JSON Lines: a Header, then a Page for each answer of the tracker. A
// pull only appends, so an interrupted one resumes after its last whole line.
package snapshot

import (
	"encoding/json"
	"time"
)

// Version is that of the format. It changes when an older reader would misread a file.
const Version = 1

// Header is the first line.
type Header struct {
	Version int       `json:"bugcurve_snapshot"`
	Tracker string    `json:"tracker"`
	URL     string    `json:"url"`
	Query   string    `json:"query"`
	Taken   time.Time `json:"taken"` // when the pull began
}

// Page is every later line.
type Page struct {
	Items    []json.RawMessage `json:"items"`              // as the tracker sent them, without the long texts
	Next     string            `json:"next,omitempty"`     // where the pull goes on
	Warning  string            `json:"warning,omitempty"`  // something that every analysis should repeat
	Complete bool              `json:"complete,omitempty"` // true on the last page
}
