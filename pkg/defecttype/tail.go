package defecttype

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// tail says how MNDF's series behaves. No partial sum can tell: its terms may
// fall to 10⁻³⁰ and then stay there, so the answer has to come from the parameters.
type tail int

const (
	converges tail = iota
	diverges
	undecided
)

// gain returns what a report of type j adds to the rate of type i in a linear
// form, and otherwise to the log odds of type i against the special type.
func (o outlook) gain(i, j int) float64 {
	if o.model.linear() {
		return -o.initial[i] * o.beta[i][j]
	}
	return o.beta[o.special][j] - o.beta[i][j]
}

func (o outlook) tail() tail {
	others := o.others()
	switch {
	case o.model.linear():
		return o.linearTail()
	case o.model.full():
		return o.coalitionTail()
	case slices.ContainsFunc(others, func(j int) bool { return o.gain(j, j) > 0 }):
		return diverges
	default:
		return converges
	}
}

// separateRaces reports whether the special rate stands still until its next
// report, while each other rate follows its own count alone.
func (o outlook) separateRaces() bool {
	return !o.model.full() || o.types() == 2 && (!o.model.linear() || o.gain(o.special, 1-o.special) == 0)
}

func (o outlook) linearTail() tail {
	w, others := make([]float64, o.types()), o.others()
	o.weights(w, o.counts)
	some := func(is func(j int) bool) bool { return slices.ContainsFunc(others, is) }
	effect := func(j int) float64 { return o.gain(o.special, j) }
	// Against rivals that gain g a report, R(N) falls as N to the power −w[special]/g.
	outgrows := func(j int) bool {
		g := 0.0
		for _, i := range others {
			g += max(0, o.gain(i, j))
		}
		return g >= w[o.special]
	}
	// A run of type j may last until the special rate is used up.
	exhausts := func(j int) bool { return effect(j) < 0 && w[j] > 0 && w[j] >= o.gain(j, j)*w[o.special]/effect(j) }
	fed, drained := some(func(j int) bool { return effect(j) > 0 }), some(func(j int) bool { return effect(j) < 0 })
	switch {
	case !drained && !some(outgrows), w[o.special] > 0 && !some(func(j int) bool { return effect(j) <= 0 }):
		return converges
	case o.separateRaces(), !fed && some(exhausts):
		return diverges
	default:
		return undecided
	}
}

// maxRivals bounds the search through all sets of rivals.
const maxRivals = 12

// coalitionTail decides the full log-Poisson form. In the long run nearly all
// reports come from a set of types whose log odds keep level with each other. The
// special type is crowded out if those log odds rise, and the set holds together.
func (o outlook) coalitionTail() tail {
	others := o.others()
	if len(others) > maxRivals {
		return undecided
	}
	verdict := converges
	for set := 1; set < 1<<len(others); set++ {
		var members []int
		for bit, j := range others {
			if set>>bit&1 == 1 {
				members = append(members, j)
			}
		}
		shares, rise := o.balance(members)
		if rise <= 0 {
			continue
		}
		overtakes := func(i int) bool {
			own := 0.0
			for at, j := range members {
				own += shares[at] * o.gain(i, j)
			}
			return own > rise && !slices.Contains(members, i)
		}
		if !slices.ContainsFunc(others, overtakes) && o.selfCorrecting(members) {
			return diverges
		}
		if len(others) > 2 {
			verdict = undecided // three rivals can take the lead in turns
		}
	}
	return verdict
}

// balance returns the shares of reports under which the members' log odds rise
// alike, and that rise per report. It is 0 if there are no such shares.
func (o outlook) balance(members []int) (shares []float64, rise float64) {
	n := len(members)
	system, target := mat.NewDense(n+1, n+1, nil), mat.NewVecDense(n+1, nil)
	for a, i := range members {
		for b, j := range members {
			system.Set(a, b, o.gain(i, j))
		}
		system.Set(a, n, -1)
		system.Set(n, a, 1)
	}
	target.SetVec(n, 1)
	var solution mat.VecDense
	if solution.SolveVec(system, target) != nil {
		return nil, 0
	}
	if shares = solution.RawVector().Data[:n]; slices.Min(shares) <= 0 {
		return nil, 0
	}
	return shares, solution.AtVec(n)
}

// selfCorrecting reports whether a member that gets ahead of its share falls back.
func (o outlook) selfCorrecting(members []int) bool {
	first, rest := members[0], members[1:]
	if len(rest) == 0 {
		return true
	}
	lead := func(i, j int) float64 {
		return o.gain(i, j) - o.gain(i, first) - o.gain(first, j) + o.gain(first, first)
	}
	restoring := mat.NewSymDense(len(rest), nil)
	for a, i := range rest {
		for b, j := range rest {
			restoring.SetSym(a, b, -lead(i, j)-lead(j, i))
		}
	}
	return new(mat.Cholesky).Factorize(restoring)
}
