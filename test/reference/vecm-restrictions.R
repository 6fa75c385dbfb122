# Writes vecm-restrictions.json: likelihood ratio tests on alpha and beta in a model of money demand.
source("common.R")
library(urca)

series <- c("money", "income", "rate", "inflation")
unit <- diag(4)

case <- function(deterministic, rank, exogenous = NULL) {
  restricted <- deterministic == "restricted-constant"
  fit <- ca.jo(
    quarterly[series], "trace", if (restricted) "const" else "none", 3, "transitory",
    season = 4, dumvar = if (length(exogenous)) quarterly[exogenous]
  )
  model <- paste(
    "vecm 3", rank, paste(series, collapse = " "), if (length(exogenous)) paste(";", exogenous),
    if (restricted) "--rc", "--seasonals"
  )
  by_gretl <- function(equations) {
    found <- gretl(quarterly, c(model, "restrict", equations, "end restrict"), c(all = "{$test, $pvalue, $rlnl}"))$all
    list(statistic = found[1], pValue = found[2], logLikelihood = found[3])
  }
  test <- function(found) test_of(found@teststat, found@pval[1], found@pval[2])
  # Pi = alpha beta' does not depend on how the vectors are normalized.
  by_urca <- function(found) c(test(found), list(pi = found@W[, 1:rank] %*% t(found@V[, 1:rank])))
  levels <- diag(4 + restricted)
  # Money and income enter with opposite weights, and neither income nor money answers to the relations.
  H <- cbind(levels[, 1] - levels[, 2], levels[, -(1:2)])
  A <- unit[, 3:4]
  on_beta <- "b[1] + b[2] = 0"
  on_alpha <- c("a[1] = 0", "a[2] = 0")
  list(
    options = c(list(deterministic = deterministic, lags = 3, rank = rank, seasonal = TRUE), exogenous = exogenous),
    H = H, A = A,
    # urca counts too few degrees of freedom in the joint test, so only its statistic is kept.
    urca = list(
      beta = by_urca(blrtest(fit, H, rank)), alpha = test(alrtest(fit, A, rank)),
      both = list(statistic = ablrtest(fit, H, A, rank)@teststat),
      weakExogeneity = lapply(1:4, function(i) test(alrtest(fit, unit[, -i], rank)))
    ),
    gretl = list(
      beta = by_gretl(on_beta), alpha = by_gretl(on_alpha), both = by_gretl(c(on_beta, on_alpha)),
      exclusion = lapply(sprintf("b[%d] = 0", 1:4), by_gretl)
    )
  )
}

write_reference("vecm-restrictions", list(
  peers = c(version_of("urca"), gretl_version()), series = series,
  cases = list(case("restricted-constant", 1), case("constant", 2, "government"))
))
