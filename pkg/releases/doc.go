// Package releases estimates how many bugs each release of a project holds,
// letting the releases inform one another and using the reports that name no
// release. It follows Ó Ríordáin (2015), chapters 2, 4 and 8.
//
// Release k has aₖ bugs on average, each found at a rate hₖ(t) at age t, in days
// since the release's origin. Its reports are a Poisson process of intensity
//
//	λₖ(t) = aₖ hₖ(t) exp(−∫₀ᵗ hₖ),
//
// which for a constant rate bₖ is the Goel-Okumoto model. A [Shape] says how
// the rate changes with age, and a [Model] what the releases share:
//
//	log aₖ ~ Normal(μa, σa),   log bₖ ~ Normal(μb, σb).
//
// The [Joint] model takes labels to be missing at random. A labelled report
// contributes its own release's intensity to the likelihood, and an unlabelled
// one the sum over releases, so that with origins oₖ and the end of observation T
//
//	log L = Σ_labelled log λₖ(t − oₖ) + Σ_unlabelled log Σₖ λₖ(t − oₖ) − Σₖ ∫ λₖ over [0, T − oₖ].
//
// [Prepare] turns reports into [Data] and accounts for every one. [Sample]
// returns a [Posterior], which says so above its tables if it has not converged.
package releases
