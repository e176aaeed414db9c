// Package birth models bug reports as a pure birth process, whose rate λ(r, t)
// depends on the number r of reports so far as well as on the time t. Unlike a
// growth curve, it can describe a rate that rises because reports breed reports.
//
//	yule   λ = a·r^b
//	polya  λ = (a/c)·(1 + b·r)/(1 + a·t),   a, b, c > 0
//
// These are the modified Yule and Polya processes of Barraza (2017), "Mining
// Bugzilla datasets with new Increasing Failure Rate Software Reliability
// models". Each is a [Law]; any other rate is a [Func].
//
// The origin of the data is the first report, so r = k during the wait for event
// k. With Λₖ the integral of λ(k, t) over that wait, and Λₙ₊₁ over the quiet
// stretch after the last event, the log-likelihood is
//
//	Σ log λ(k, tₖ) − Σ Λₖ.
//
// If the process is right, the Λₖ are independent and exponential with mean 1.
// [Simulate] runs this backwards, and [Rescale] tests it. The chance Pᵣ(t) of r
// reports by time t, which [Count] returns, solves the forward equations
//
//	Pᵣ′ = −λ(r, t)·Pᵣ + λ(r−1, t)·Pᵣ₋₁.
package birth
