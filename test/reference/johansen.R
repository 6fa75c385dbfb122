# Writes johansen.json: gretl's rank tests and error-correction models of money demand, and urca's rank tests.
source("common.R")
library(urca)

series <- c("money", "income", "rate", "inflation")
FLAGS <- c(none = "--nc", "restricted-constant" = "--rc", constant = "", "restricted-trend" = "--crt", trend = "--ct")
ECDET <- c("restricted-constant" = "const", constant = "none", "restricted-trend" = "trend")

case <- function(deterministic, lags, rank, seasonal = FALSE, exogenous = NULL) {
  model <- paste(
    paste(series, collapse = " "), if (length(exogenous)) paste(";", exogenous), FLAGS[deterministic],
    if (seasonal) "--seasonals"
  )
  # Without --asy, gretl corrects the trace test's p-values for the sample size.
  tests <- gretl(quarterly, paste("johansen", lags, model, "--asy"), c(statistics = "$test", pValues = "$pvalue"))
  corrected <- gretl(quarterly, paste("johansen", lags, model), c(pValues = "$pvalue"))
  fit <- gretl(quarterly, paste("vecm", lags, rank, model), c(
    eigenvalues = "$evals", alpha = "$jalpha", beta = "$jbeta", betaCovariance = "$jvbeta", gamma = "$vecGamma",
    omega = "$sigma", logLikelihood = "{$lnl}", observations = "{$T}", companion = "$compan",
    # The divisor of gretl's covariance of beta is the periods less the mean number of coefficients in an equation.
    degrees = "{$system.df}"
  ))
  # A model of rank r in p series has p - r unit roots.
  roots <- eigen(fit$companion)$values
  others <- roots[order(Mod(roots - 1))][-seq_len(length(series) - rank)]
  found <- list(
    options = c(list(deterministic = deterministic, lags = lags, seasonal = seasonal), exogenous = exogenous),
    rank = rank,
    gretl = list(
      trace = tests$statistics[, 1], maxEigen = tests$statistics[, 2],
      tracePValues = tests$pValues[, 1], maxEigenPValues = tests$pValues[, 2],
      smallSamplePValues = corrected$pValues[, 1],
      eigenvalues = I(c(fit$eigenvalues)), alpha = fit$alpha, beta = fit$beta, gamma = fit$gamma, omega = fit$omega,
      betaErrors = sqrt(diag(fit$betaCovariance)), degreesOfFreedom = c(fit$degrees),
      logLikelihood = c(fit$logLikelihood), observations = c(fit$observations), largestRoot = max(Mod(others))
    )
  )
  if (!deterministic %in% names(ECDET)) return(found)
  urca <- function(type) {
    ca.jo(
      quarterly[series], type, ECDET[[deterministic]], lags, "transitory",
      season = if (seasonal) 4, dumvar = if (length(exogenous)) quarterly[exogenous]
    )
  }
  trace <- urca("trace")
  vectors <- trace@V[, seq_along(series)]
  # Each vector is scaled so that its relation has unit variance given the short run.
  vectors <- t(vectors) / sqrt(colMeans((trace@RK %*% vectors)^2))
  c(found, list(urca = list(
    eigenvalues = trace@lambda[seq_along(series)], trace = rev(trace@teststat), maxEigen = rev(urca("eigen")@teststat),
    vectors = vectors
  )))
}

write_reference("johansen", list(
  peers = c(gretl_version(), version_of("urca")), series = series,
  cases = c(
    lapply(names(FLAGS), case, lags = 2, rank = 1),
    lapply(names(FLAGS), case, lags = 3, rank = 2, seasonal = TRUE),
    list(case("constant", lags = 2, rank = 2, seasonal = TRUE, exogenous = "government"))
  )
))
