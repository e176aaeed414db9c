// Package family fits the models that users write themselves: a formula, and a
// guess and a range for each of its parameters. Nothing is known of such a
// formula, so nothing is taken on trust.
package family

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bugcurve/bugcurve/pkg/fit"
	"github.com/bugcurve/bugcurve/pkg/internal/num"
)

// Space is a family's parameters, some of which may be held at an end of their
// range. Each of the others has a working coordinate, which is 0 at its guess.
type Space struct {
	name   string
	params []param
}

type param struct {
	name             string
	start, low, high float64
	held             bool // at start
}

// NewSpace returns the space in which no parameter is held.
func NewSpace(name string, guesses []fit.Guess) Space {
	s := Space{name: name}
	for _, g := range guesses {
		s.params = append(s.params, param{name: g.Name, start: g.Start, low: g.Min, high: cmp.Or(g.Max, math.Inf(1))})
	}
	return s
}

// reserved are the names of the measures that are listed beside parameters.
var reserved = []string{"intensity", "remaining", "MTBF", "next MTBF", "reliability", "time to target"}

// Validate says what is wrong with the names and the guesses, or what check finds
// wrong with the formula at the guesses, or returns nil.
func (s Space) Validate(check func(params []float64) error) error {
	if s.name == "" || len(s.params) == 0 {
		return errors.New("it needs a name and at least one parameter")
	}
	for i, p := range s.params {
		switch {
		case p.name == "" || slices.Index(s.Free(), p.name) < i:
			return fmt.Errorf("parameter %d needs a name of its own", i+1)
		case slices.Contains(reserved, p.name):
			return fmt.Errorf("%q is the name of a measure: give the parameter another", p.name)
		case !(p.low < p.start && p.start < p.high):
			return fmt.Errorf("%s starts at %v, which is not strictly between its Min %v and its Max %v",
				p.name, p.start, p.low, p.high)
		}
	}
	if err := check(s.Start()); err != nil {
		return fmt.Errorf("with the starting values, %w", err)
	}
	return nil
}

// Free returns the names of the parameters that are not held.
func (s Space) Free() (names []string) {
	for _, p := range s.params {
		if !p.held {
			names = append(names, p.name)
		}
	}
	return names
}

// Signed returns the names of the parameters that may be negative.
func (s Space) Signed() (names []string) {
	for _, p := range s.params {
		if p.low < 0 {
			names = append(names, p.name)
		}
	}
	return names
}

// Start returns the values of all the parameters at their guesses.
func (s Space) Start() []float64 { return s.Values(make([]float64, len(s.Free()))) }

// Values returns the values of all the parameters at a working point.
func (s Space) Values(x []float64) []float64 { return s.withHeld(s.natural(x)) }

// Reached returns the values of all the parameters where a fit's search ended, even if it failed.
func (s Space) Reached(r fit.Result) []float64 { return s.Effective(r).Values(r.Effective().Point) }

// Effective returns the space of the fit that r's predictions come from.
func (s Space) Effective(r fit.Result) Space {
	if r.Limit == nil {
		return s
	}
	for i, p := range s.params {
		if math.IsNaN(r.Limit.Param(p.name).Value) {
			s = s.holding(i, r.Param(p.name).Value)
		}
	}
	return s
}

func (s Space) holding(i int, value float64) Space {
	s.params = slices.Clone(s.params)
	s.params[i].start, s.params[i].held = value, true
	return s
}

// model returns a name such as "yamada with alpha = 0".
func (s Space) model() string {
	var held []string
	for _, p := range s.params {
		if p.held {
			held = append(held, fmt.Sprintf("%s = %v", p.name, p.start))
		}
	}
	if held == nil {
		return s.name
	}
	return s.name + " with " + strings.Join(held, " and ")
}

// natural returns the values of the free parameters at a working point.
func (s Space) natural(x []float64) []float64 {
	free := make([]float64, 0, len(x))
	for _, p := range s.params {
		if !p.held {
			free = append(free, p.at(x[len(free)]))
		}
	}
	return free
}

// withHeld puts the held values among the free ones.
func (s Space) withHeld(free []float64) []float64 {
	all := make([]float64, len(s.params))
	for i, p := range s.params {
		if p.held {
			all[i] = p.start
		} else {
			all[i], free = free[0], free[1:]
		}
	}
	return all
}

// onlyFree is the inverse of withHeld.
func (s Space) onlyFree(all []float64) (free []float64) {
	for i, p := range s.params {
		if !p.held {
			free = append(free, all[i])
		}
	}
	return free
}

// at maps the whole line onto the parameter's range, and 0 to its start.
func (p param) at(x float64) float64 {
	below, above := p.start-p.low, p.high-p.start
	switch {
	case num.Finite(below) && num.Finite(above):
		return p.low + (p.high-p.low)/(1+above/below*math.Exp(-x))
	case num.Finite(below):
		return p.low + below*math.Exp(x)
	case num.Finite(above):
		return p.high - above*math.Exp(-x)
	default:
		return p.start + x*cmp.Or(math.Abs(p.start), 1)
	}
}
