# Writes posterior.csv: what R's posterior package (1.4.0) makes of the chains
# that referenceChains in diagnostics_test.go builds from the same generator.
library(posterior)
state <- 1
uniform <- function() (state <<- (state * 16807) %% 2147483647) / 2147483647
chains <- function(count, length, memory, f) sapply(seq_len(count) - 1, function(chain) {
  x <- 0
  sapply(seq_len(length) - 1, function(i) f(x <<- memory * x + uniform() - 0.5, chain, i))
})
cases <- list(
  independent = chains(4, 500, 0, function(x, chain, i) x),
  sticky = chains(4, 1000, 0.97, function(x, chain, i) x),
  antithetic = chains(4, 301, -0.6, function(x, chain, i) x),
  shifted = chains(4, 200, 0.3, function(x, chain, i) x + chain / 4),
  scaled = chains(3, 250, 0.3, function(x, chain, i) x * (1 + 2 * chain)),
  drifting = chains(1, 400, 0.5, function(x, chain, i) x + i / 300),
  heavy = chains(4, 400, 0.2, function(x, chain, i) 1 / x),
  tied = chains(4, 300, 0.8, function(x, chain, i) floor(4 * x)),
  short = chains(2, 9, 0.5, function(x, chain, i) x))
summary <- t(sapply(cases, function(x) c(
  mean = mean(x), sd = sd(x), quantile2(x, c(0.025, 0.5, 0.975)), mcse_mean = mcse_mean(x),
  rhat = rhat(x), ess_bulk = ess_bulk(x), ess_tail = ess_tail(x))))
write.csv(summary, "posterior.csv", quote = FALSE)
