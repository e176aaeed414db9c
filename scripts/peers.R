# Times R on the fits that scripts/bench compares with ours, and prints the seconds that one pass takes.
# Usage: Rscript peers.R glm|nls REPORTS.csv, where the file is in bugcurve's canonical CSV.
args <- commandArgs(trailingOnly = TRUE)
reports <- read.csv(args[2], colClasses = "character")

# The two-type logarithmic Poisson model is a logistic regression on the counts so far.
glm_pass <- function() {
  special <- as.numeric(grepl("type-security", reports$labels[order(as.numeric(reports$id))]))
  specials <- cumsum(special) - special
  others <- seq_along(special) - 1 - specials
  function() glm(special ~ others + specials, family = binomial)
}

# The Weibull curve on each yearly Eclipse release, from one rough start.
nls_pass <- function() {
  shipped <- c(
    "3.0" = "2004-06-25", "3.1" = "2005-06-28", "3.2" = "2006-06-29", "3.3" = "2007-06-28", "3.4" = "2008-06-25",
    "3.5" = "2009-06-24", "3.6" = "2010-06-23", "3.7" = "2011-06-22", "4.2" = "2012-06-27", "4.3" = "2013-06-26",
    "4.4" = "2014-06-25", "4.5" = "2015-06-24", "4.6" = "2016-06-22", "4.7" = "2017-06-28"
  )
  created <- as.numeric(as.POSIXct(reports$created, format = "%Y-%m-%dT%H:%M:%SZ", tz = "UTC"))
  lives <- lapply(names(shipped), function(version) {
    age <- (created - as.numeric(as.POSIXct(shipped[[version]], tz = "UTC"))) / (30.4375 * 86400)
    counts <- tabulate(floor(age[reports$versions == version & age >= 0]) + 1, floor(max(age)))
    quiet <- which(rowSums(embed(counts, 3)) == 0)
    if (length(quiet) > 0) counts[seq_len(quiet[1] - 1)] else counts
  })
  function() for (y in lives) {
    t <- seq_along(y)
    nls(y ~ N * dweibull(t, alpha, beta), start = list(N = sum(y), alpha = 1, beta = 6), control = list(warnOnly = TRUE))
  }
}

pass <- switch(args[1], glm = glm_pass(), nls = nls_pass())
invisible(pass())
cat(system.time(for (i in 1:20) pass())[["elapsed"]] / 20, "\n")
