package labels

import (
	"math"
	"slices"
	"sort"

	"github.com/bugcurve/bugcurve/pkg/mcmc"
	"github.com/bugcurve/bugcurve/pkg/releases"
)

// A stage is an age in whole cycles. Ages beyond these share the nearest stage.
const (
	firstStage, lastStage = -4, 2
	stages                = lastStage - firstStage + 1
)

// A trait's weights are one for each stage, a slope over the stages, and one for each release.
const (
	slopeAt    = stages
	releasesAt = stages + 1
)

// edges are the ages, in cycles, at which the profile steps: six times a cycle
// over the stages, and ever more rarely beyond them.
var edges = func() []float64 {
	const perCycle = 6
	e := []float64{-64, -32, -16, -12, -8, -6, -5}
	for i := firstStage * perCycle; i <= (lastStage+1)*perCycle; i++ {
		e = append(e, float64(i)/perCycle)
	}
	return append(e, 4, 5, 6, 8, 12, 16, 32, 64)
}()

// A calendar counts time in release cycles, so that a late release stretches
// its cycle and does not shift all the others.
type calendar struct {
	dates     []float64 // distinct and ascending; at least two
	positions []float64 // of each release
	usual     float64   // the length of a cycle outside the dates
}

func newCalendar(all []releases.Release) calendar {
	var c calendar
	var gaps []float64
	for k, r := range all {
		if k == 0 {
			c.dates = append(c.dates, r.Date)
		} else if gap := r.Date - all[k-1].Date; gap > 0 {
			c.dates, gaps = append(c.dates, r.Date), append(gaps, gap)
		}
		c.positions = append(c.positions, float64(len(c.dates)-1))
	}
	c.usual = mcmc.Quantile(gaps, 0.5)
	return c
}

func (c calendar) position(day float64) float64 {
	next := sort.SearchFloat64s(c.dates, day)
	from, length := max(next-1, 0), c.usual
	if next > 0 && next < len(c.dates) {
		length = c.dates[next] - c.dates[from]
	}
	return float64(from) + (day-c.dates[from])/length
}

// An age is where a report lies in the life of one release.
type age struct{ step, stage uint8 }

// lateness is the stage on a scale from −1 to 1.
func (a age) lateness() float64 { return 2*float64(a.stage)/(stages-1) - 1 }

// An observation is a report as the profile models see it.
type observation struct {
	ages   []age // by release
	traits []int // indices in the model's list of traits
}

// observe ignores traits that the model does not know.
func (c calendar) observe(day float64, traits []Trait, known map[Trait]int) observation {
	o, position := observation{ages: make([]age, len(c.positions))}, c.position(day)
	for k, release := range c.positions {
		u := position - release
		step, onEdge := slices.BinarySearch(edges, u)
		if onEdge {
			step++
		}
		o.ages[k] = age{uint8(step), uint8(min(max(math.Floor(u), firstStage), lastStage) - firstStage)}
	}
	for _, trait := range traits {
		if v, ok := known[trait]; ok {
			o.traits = append(o.traits, v)
		}
	}
	return o
}

// weights are views of one vector: the profile, the releases' sizes, and then each trait's.
type weights struct{ all, profile, size, traits []float64 }

func weightCount(releaseCount, traits int) int {
	return len(edges) + 1 + releaseCount + traits*(releasesAt+releaseCount)
}

func viewWeights(all []float64, releaseCount int) weights {
	steps := len(edges) + 1
	return weights{all, all[:steps], all[steps : steps+releaseCount], all[steps+releaseCount:]}
}

func (w weights) trait(v int) []float64 {
	width := releasesAt + len(w.size)
	return w.traits[v*width : (v+1)*width]
}

// predict sets p to the probability of each release.
func (w weights) predict(p []float64, o observation) {
	w.score(p, o)
	softmax(p)
}

// score sets p to the log odds of each release.
func (w weights) score(p []float64, o observation) {
	for k, a := range o.ages {
		p[k] = w.profile[a.step] + w.size[k]
	}
	for _, v := range o.traits {
		own := w.trait(v)
		for k, a := range o.ages {
			p[k] += own[a.stage] + own[slopeAt]*a.lateness() + own[releasesAt+k]
		}
	}
}

// add is the transpose of score: it adds amounts[k] to every
// weight in the score of release k, in proportion to its part there.
func (w weights) add(amounts []float64, o observation) {
	for k, a := range o.ages {
		w.profile[a.step] += amounts[k]
		w.size[k] += amounts[k]
	}
	for _, v := range o.traits {
		own := w.trait(v)
		for k, a := range o.ages {
			own[a.stage] += amounts[k]
			own[slopeAt] += amounts[k] * a.lateness()
			own[releasesAt+k] += amounts[k]
		}
	}
}
