package runner

import (
	"fmt"
	"math"
	"slices"

	"github.com/bugcurve/bugcurve/kernelext/internal/notebook"
	"github.com/bugcurve/bugcurve/kernelext/internal/record"
)

// Comparison sets a new run of a notebook beside the outputs stored in it.
type Comparison struct {
	Agreed   int      // claims that are within their tolerance
	StandIns int      // claims that were not compared, for want of the real data
	Moved    []string // what fails the check
	Drifted  []string // what changed without failing it
}

// Compare checks each claim of executed against the same claim of stored. A
// claim has moved if its verdict changed, or its number by more than its tolerance.
func Compare(stored, executed notebook.Notebook) (Comparison, error) {
	before, err := stored.Record()
	if err != nil {
		return Comparison{}, err
	}
	after, err := executed.Record()
	if err != nil {
		return Comparison{}, err
	}
	var c Comparison
	for _, now := range after.Claims {
		i := slices.IndexFunc(before.Claims, func(was record.Claim) bool { return was.Source == now.Source && was.Claim == now.Claim })
		if i < 0 {
			c.Moved = append(c.Moved, describe(now)+": it has no stored result")
			continue
		}
		c.claim(before.Claims[i], now)
		before.Claims = slices.Delete(before.Claims, i, i+1)
	}
	for _, was := range before.Claims {
		c.Moved = append(c.Moved, describe(was)+": it is no longer made")
	}
	var changed []int
	for i, cell := range stored.Cells[:min(len(stored.Cells), len(executed.Cells))] {
		if cell.ExecutionCount == nil && executed.Cells[i].ExecutionCount != nil {
			c.Moved = append(c.Moved, fmt.Sprintf("cell %d has no stored output", i+1))
		} else if cell.Printed() != executed.Cells[i].Printed() {
			changed = append(changed, i+1)
		}
	}
	if len(changed) > 0 && slices.Equal(before.Sources, after.Sources) {
		c.Drifted = append(c.Drifted, fmt.Sprintf("the text of cells %v differs from the stored text", changed))
	}
	return c, nil
}

func (c *Comparison) claim(was, now record.Claim) {
	change := fmt.Sprintf("%s: was %s (%s), is %s (%s)", describe(now), was.Computed, was.Verdict, now.Computed, now.Verdict)
	switch {
	case now.StandIn && !was.StandIn:
		c.StandIns++
	case was.Verdict != now.Verdict, was.Published != now.Published, (was.Value == nil) != (now.Value == nil),
		was.Value != nil && was.Tolerance != nil && math.Abs(*now.Value-*was.Value) > *was.Tolerance+1e-9*math.Abs(*was.Value):
		c.Moved = append(c.Moved, change)
	default:
		if c.Agreed++; was.Computed != now.Computed {
			c.Drifted = append(c.Drifted, change)
		}
	}
}

func describe(c record.Claim) string { return fmt.Sprintf("%s (%s)", c.Source, c.Claim) }
