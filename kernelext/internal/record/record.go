// Package record is what cells leave in their outputs' metadata for the runner:
// claims, sources of data and seeds.
package record

import (
	"strings"

	"github.com/bugcurve/bugcurve/pkg/provenance"
)

// Key is the name of the metadata entry, a string of JSON that holds a Record.
const Key = "bugcurve"

// Version is the format of a Record.
const Version = 1

// Record describes one output of a cell.
type Record struct {
	Version int      `json:"version"`
	Claims  []Claim  `json:"claims,omitempty"`
	Sources []Source `json:"sources,omitempty"`
	Seeds   []Seed   `json:"seeds,omitempty"`
}

// Source is a provenance.Source as it is stored.
type Source struct {
	Name    string          `json:"name"`
	Kind    provenance.Kind `json:"kind"`
	SHA256  string          `json:"sha256,omitempty"`
	StandIn bool            `json:"stand_in,omitempty"`
}

// Seed is the seed that a cached computation was given.
type Seed struct {
	Function string `json:"function"`
	Seed     uint64 `json:"seed"`
}

// Verdict is the outcome of checking a claim.
type Verdict string

// The verdicts.
const (
	Reproduced   Verdict = "reproduced"
	HoldsOnOther Verdict = "holds on other data"
	Differs      Verdict = "differs"
	NotCheckable Verdict = "not checkable"
)

// Verdicts returns the verdicts, best first.
func Verdicts() []Verdict { return []Verdict{Reproduced, HoldsOnOther, Differs, NotCheckable} }

// Claim is a checked claim, as claims.json lists it.
type Claim struct {
	Notebook  string  `json:"notebook"`
	Source    string  `json:"source"`
	Claim     string  `json:"claim"`
	Published string  `json:"published"`
	Computed  string  `json:"computed"`
	Data      string  `json:"data"`
	Verdict   Verdict `json:"verdict"`
	Reason    string  `json:"reason"`

	Paper   string `json:"paper"`
	DataSet string `json:"data_set,omitempty"`
	StandIn bool   `json:"stand_in,omitempty"`
	// Value and Tolerance are set where the claim is one finite number.
	Value     *float64 `json:"value,omitempty"`
	Tolerance *float64 `json:"tolerance,omitempty"`
}

// Where returns the claim's place in its paper.
func (c Claim) Where() string { return strings.TrimPrefix(c.Source, c.Paper+", ") }

// ModeVariable is the environment variable that tells cells who is watching.
const ModeVariable = "BUGCURVE_MODE"

// The values of ModeVariable.
const (
	Live       = "live"       // bugcurve lab: widgets work
	Unattended = "unattended" // bugcurve run: nobody sees a progress bar
)

// InputVariable is the environment variable that names the file in which
// `bugcurve run --input` hands its data to the cells. The file lasts for one run.
const InputVariable = "BUGCURVE_INPUT"
