// Package defecttype measures reliability against one type of defect, such as
// crashes, when nobody knows how much the software is used. It follows
// Subrahmaniam, Dewanji and Roy's semiparametric model of a bug database.
//
// Type 0 is the baseline, and types 1 to m are singled out. With Nⱼ reports of
// type j so far and an unknown usage γ(t), reports of type i arrive at the rate
//
//	γ(t)·wᵢ,   wᵢ = exp(αᵢ)·fᵢ(N),   α₀ = 0,
//
//	log-poisson       fᵢ = exp(−βᵢNᵢ)
//	log-poisson-full  fᵢ = exp(−Σⱼ βⱼᵢNⱼ),   βⱼ₀ = 0
//	linear            fᵢ = 1 − βᵢNᵢ
//	linear-full       fᵢ = 1 − Σⱼ βⱼᵢNⱼ,     βⱼ₀ = 0
//
// The next report is of type i with probability wᵢ/Σₖwₖ, from which usage has
// cancelled. The product of these probabilities is the partial likelihood, and
// needs only the order of the reports.
//
// Reliability is counted in reports, not in time. R(N) is the chance that none of
// the next N reports is of the special type, and MNDF = R(1) + R(2) + … is the
// mean number of other reports before one that is. MNDF is infinite when another
// type can crowd the special one out for good, and is then reported as infinite.
//
// A β that looks significant is weak evidence that the mix of types changes: see [Permute].
package defecttype
