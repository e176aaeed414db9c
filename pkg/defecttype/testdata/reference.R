# Simulates three types of defect, fits them without any of our code, and writes
# order.txt and reference.csv. Run it in this folder; it needs nnet and numDeriv.
set.seed(1)
n <- 1500
z <- integer(n)
N <- matrix(0, n + 1, 3) # row j holds the counts before report j
for (j in 1:n) {
  w <- exp(c(0, 1, 1)) * (1 - c(-1 / 50, 1 / 400, 1 / 500) * N[j, ])
  z[j] <- sample(3, 1, prob = w)
  N[j + 1, ] <- N[j, ] + (1:3 == z[j])
}
writeLines(paste(z - 1, collapse = ""), "order.txt")
final <- N[n + 1, ]
N <- N[1:n, ]
Y <- outer(z, 1:3, "==") + 0

rows <- NULL
put <- function(model, name, value, se = NA) rows <<- rbind(rows, data.frame(model, name, value, se))

# weights(theta, counts) gives the rates for each row of counts.
record <- function(model, names, theta, cov, weights) {
  chances <- function(theta, counts) prop.table(weights(theta, counts), 1)
  P <- chances(theta, N)
  put(model, names, theta, sqrt(diag(cov)))
  put(model, "loglik", sum(Y * log(P)))

  # R(10) for the last type, as the sum over all 1,024 orders of the other two.
  orders <- as.matrix(expand.grid(rep(list(1:2), 10)))
  r10 <- function(theta) {
    counts <- matrix(final, 1024, 3, byrow = TRUE)
    chance <- 1
    for (j in 1:10) {
      at <- cbind(1:1024, orders[, j])
      chance <- chance * chances(theta, counts)[at]
      counts[at] <- counts[at] + 1
    }
    sum(chance)
  }
  slope <- numDeriv::grad(r10, theta)
  put(model, "R(10)", r10(theta), sqrt(drop(slope %*% cov %*% slope)))

  group <- cut(P[, 3], quantile(P[, 3], 0:10 / 10), include.lowest = TRUE)
  statistic <- sum((rowsum(Y, group) - rowsum(P, group))^2 / rowsum(P, group))
  put(model, c("chi2", "p"), c(statistic, pchisq(statistic, 16, lower.tail = FALSE)))
  put(model, "predicted", sum(P[1:700, 3]))
  W <- weights(theta, N)
  put(model, "usage", sum(1 / rowSums(W)))
  put(model, "usage2", sum(Y[, 3] * exp(theta[2]) / W[, 3]))
}

# The full log-Poisson form is a multinomial logistic regression on the counts.
m <- nnet::multinom(factor(z) ~ I(-N / 100), reltol = 1e-15, maxit = 5000, Hess = TRUE, trace = FALSE)
order <- c(1, 5, 2:4, 6:8)
unit <- c(1, 1, rep(0.01, 6))
record("log-poisson-full", c("alpha1", "alpha2", paste0("beta", 0:2, "_", rep(1:2, each = 3))),
  c(t(coef(m)))[order] * unit, vcov(m)[order, order] * outer(unit, unit),
  function(theta, counts) exp(cbind(0, theta[1] - counts %*% theta[3:5], theta[2] - counts %*% theta[6:8])))

# The independent form is a Poisson regression with an intercept for each report.
type <- rep(1:3, each = n)
X <- cbind(type == 2, type == 3, -outer(type, 1:3, "==") * c(N))
g <- glm(c(Y) ~ 0 + X + factor(rep(1:n, 3)), family = poisson, control = list(epsilon = 1e-13))
independent <- c("alpha1", "alpha2", "beta0", "beta1", "beta2")
record("log-poisson", independent, coef(g)[1:5], vcov(g)[1:5, 1:5],
  function(theta, counts) t(exp(c(0, theta[1:2]) - theta[3:5] * t(counts))))

# The linear form needs a general optimiser.
linear <- function(theta, counts) t(exp(c(0, theta[1:2])) * (1 - theta[3:5] * t(counts)))
unit <- c(1, 1, 1 / final)
loss <- function(x) if (any(x[3:5] >= 1)) Inf else -sum(Y * log(prop.table(linear(x * unit, N), 1)))
x <- optim(c(1, 1, -10, 0.5, 0.5), loss, control = list(reltol = 1e-15, maxit = 20000))$par
information <- function(x) numDeriv::hessian(loss, x, method.args = list(d = 0.01))
for (i in 1:3) x <- x - solve(information(x), numDeriv::grad(loss, x))
record("linear", independent, x * unit, solve(information(x)) * outer(unit, unit), linear)

rows[3:4] <- signif(rows[3:4], 9)
write.csv(rows, "reference.csv", row.names = FALSE, quote = FALSE, na = "NaN")
