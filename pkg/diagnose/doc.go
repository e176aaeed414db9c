// Package diagnose asks whether a model is called for and whether it holds:
// trend tests, goodness of fit, and scores for forecasts and classifications.
//
// At a constant rate, n events on [0, T] are uniform, so that
//
//	Laplace        (mean tᵢ − T/2) / (T/√(12n))   is standard normal,
//	MIL-HDBK-189   2·Σ log(T/tᵢ)                  is χ² with 2n degrees of freedom.
//
// Both take events to be independent. Bug reports come in bursts, which these
// tests mistake for trends; [QuasiPoisson] does not.
//
// A right model turns its data into uniform values. For sorted values uᵢ with
// the empirical distribution function Fₙ, the distance from uniform is
//
//	Kolmogorov-Smirnov   D  = max |Fₙ(u) − u|,
//	Cramér-von Mises     W² = 1/(12n) + Σ (uᵢ − (2i − 1)/(2n))².
//
// Their p-values here are for a model that was fixed beforehand. For one fitted
// to the same data they are too large: a rejection stands, but a pass means little.
package diagnose
