// Package shipping chooses how long to test a release before it ships, following
// chapter 7 of Ó Ríordáin (2015).
//
// A release holds a bugs and testing finds each at the rate b, so that
// a·exp(−bT) remain after T days. In units of the cost of one bug found in
// testing, the utility of shipping then is
//
//	U(T) = −a(1 − exp(−bT)) − C₂·a·exp(−bT) − C₃·T + C₄/T,
//
// where C₂ is the cost of a bug that escapes, C₃ the cost of a day, and C₄
// rewards frequent releases. The best time T* maximises the mean of U over
// predictive draws of a and b. For known a and b, and C₄ = 0,
//
//	T* = log((C₂ − 1)·a·b / C₃) / b.
//
// [Next] takes the draws from a posterior, [Decide] finds T*, [Vary] shows how
// it moves with one cost, and [BreakEven] works back from a schedule to the
// cost of a day that would make it the best. Time is in days throughout.
package shipping
