# Writes iv.json: consumption growth on income growth and the interest rate, with lags as instruments.
source("common.R")
suppressMessages(library(AER))

# The instruments are two quarters old, so the sample starts in 1959Q4. A cluster is eight quarters in a row.
data <- cbind(tail(quarterly, -2), setNames(head(quarterly, -2), paste0("past_", names(quarterly))))
n <- nrow(data)
group <- (seq_len(n) - 1) %/% 8

two_stage <- function(formula) {
  fit <- ivreg(formula, data = data)
  rows <- summary(fit, diagnostics = TRUE)$diagnostics
  tests <- lapply(seq_len(nrow(rows)), function(i) test_of(rows[i, 3], rows[i, 4], rows[i, 1:2]))
  list(
    table = cbind(coeftest(fit)[, ], coefci(fit)), degreesOfFreedom = fit$df.residual, sigma = fit$sigma,
    lastResiduals = tail(residuals(fit), 5),
    covariances = list(
      classical = vcov(fit), hc0 = vcovHC(fit, "HC0"), hc1 = vcovHC(fit, "HC1"),
      cluster = vcovCL(fit, group, type = "HC1"), hac = NeweyWest(fit, lag = 4, prewhite = FALSE)
    ),
    clusterIntervals = coefci(fit, level = 0.9, vcov. = vcovCL(fit, group, type = "HC1"), df = max(group)),
    firstStages = head(tests, -2), wuHausman = tests[[nrow(rows) - 1]],
    sargan = if (rows["Sargan", "df1"] > 0) tests[[nrow(rows)]]
  )
}

# The k-class estimator is the IV estimator whose instruments are X - kappa M X, where M removes all instruments.
k_class <- function(y, x, z, kappa) {
  w <- x - kappa * residuals(lm(x ~ z - 1))
  fit <- ivreg(y ~ x - 1 | w - 1)
  variance <- mean(residuals(fit)^2)
  classical <- variance * solve(crossprod(w, x))
  dimnames(classical) <- dimnames(vcov(fit))
  list(
    kappa = kappa, sigma = sqrt(variance), classical = classical, hc0 = vcovHC(fit, "HC0"),
    table = cbind(coeftest(fit, classical, df = Inf)[, ], coefci(fit, vcov. = classical, df = Inf))
  )
}

case <- function(name, endogenous, exogenous, instruments) {
  regressors <- c(endogenous, exogenous)
  all <- c(exogenous, instruments)
  formula <- as.formula(paste("consumption ~", paste(regressors, collapse = "+"), "|", paste(all, collapse = "+")))
  command <- paste("tsls consumption const", paste(regressors, collapse = " "), "; const", paste(all, collapse = " "))
  x <- cbind(1, as.matrix(data[regressors]))
  z <- cbind(1, as.matrix(data[all]))
  errors <- residuals(ivreg(formula, data = data))
  first_stage <- function(name) {
    full <- lm(reformulate(all, name), data)
    short <- lm(reformulate(c("1", exogenous), name), data)
    list(
      partialRSquared = 1 - deviance(full) / deviance(short),
      concentration = waldtest(full, short, test = "Chisq")$Chisq[2],
      residualCorrelation = cor(residuals(full), errors)
    )
  }
  found <- list(
    name = name,
    model = list(
      outcome = "consumption", endogenous = I(endogenous), exogenous = I(exogenous), instruments = I(instruments)
    ),
    aer = two_stage(formula), lm = lapply(endogenous, first_stage),
    craggDonald = c(gretl(data, command, c(least = "{$model.gmin}"))$least)
  )
  if (length(instruments) == length(endogenous)) return(found)
  liml <- gretl(data, paste(command, "--liml"), c(estimates = "$coeff", errors = "$stderr", kappa = "{$model.lmin}"))
  kappa <- c(liml$kappa)
  shifted <- function(fuller) c(fuller = fuller, k_class(data$consumption, x, z, kappa - fuller / (n - ncol(z))))
  c(found, list(gretl = lapply(liml, c), kClass = lapply(c(0, 1, 4), shifted)))
}

lags <- c("past_consumption", "past_investment", "past_rate", "past_inflation")
write_reference("iv", list(
  peers = c(version_of("AER"), version_of("sandwich"), gretl_version()),
  cases = list(
    case("one endogenous regressor", "disposable", c("unemployment", "government"), lags),
    case("two endogenous regressors", c("disposable", "rate"), "unemployment", lags),
    case("one instrument", "rate", character(), "past_rate")
  )
))
