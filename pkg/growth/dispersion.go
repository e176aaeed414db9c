package growth

import (
	"math"
)

// dispersionBlocks is few, so that a busy spell stays within one block and
// its whole weight is felt.
const dispersionBlocks = 20

// Dispersion returns how many times more than Poisson the counts vary about the
// curve, from Pearson's χ² over at most twenty blocks of time. Bursts and a
// wrong curve both raise it. It is NaN if the data are too few to tell.
func (r Result) Dispersion() float64 { return r.dispersion(dispersionBlocks) }

// dispersion pools the data into at most the given number of blocks, each of
// which expects about five events or more.
func (r Result) dispersion(most int) float64 {
	def, err := r.effective()
	if err != nil {
		return nan
	}
	c, counts := r.curveAt(def, r.Effective().Point), r.Counts
	if !r.grouped() {
		if counts, err = r.Times.Counts(r.End() / 1000); err != nil {
			return nan
		}
	}
	least := max(5, float64(r.Data.N)/float64(most))
	if most >= counts.Len() {
		least = 5
	}
	var chiSquared, blocks, observed, expected float64
	left := float64(r.Data.N)
	for i, mean := range c.means(counts.Ends) {
		observed, expected, left = observed+float64(counts.N[i]), expected+mean, left-mean
		if expected >= least && left >= least/2 || i == counts.Len()-1 {
			chiSquared += (observed - expected) * (observed - expected) / expected
			blocks, observed, expected = blocks+1, 0, 0
		}
	}
	if freedom := blocks - float64(len(def.params)); freedom > 0 {
		return chiSquared / freedom
	}
	return nan
}

// atLeastPoisson turns a dispersion into a factor for variances.
func atLeastPoisson(dispersion float64) float64 {
	if math.IsNaN(dispersion) {
		return 1
	}
	return max(1, dispersion)
}
