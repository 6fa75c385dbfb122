# Fixed-effects regressions, probits and logits on a simulated panel with late entry, early exit, absent rows, missing
# values and a year that no unit has. Lags are plm's, which go by the year.
source("common.R")
suppressMessages(library(plm))

set.seed(1)
unit <- function(id) {
  effect <- rnorm(1, sd = 0.5)
  x <- exp(rnorm(16, sd = 0.5))
  y <- stats::filter(effect + log(x) + rnorm(16), 0.5, "recursive")
  works <- Reduce(function(last, index) as.numeric(index + 0.5 * last > 0), effect + log(x) + rnorm(16), 0, accumulate = TRUE)
  first <- sample(1:6, 1)
  kept <- first:sample(c(first, first + 2, 10:16, 16, 16), 1)
  data.frame(id, year = 2000 + 1:16, x = round(x, 3), y = round(c(y), 3), works = works[-1])[kept, ]
}
rows <- do.call(rbind, lapply(1:70, unit))
rows <- rows[rows$year != 2012 & runif(nrow(rows)) > 0.04, ]
for (name in c("x", "y", "works")) rows[runif(nrow(rows)) < 0.02, name] <- NA
rows <- rows[sample(nrow(rows)), ]

panel <- pdata.frame(rows, c("id", "year"))
within <- function(formula, ...) plm(formula, panel, model = "within", ...)
slopes <- function(fit, covariance = vcov(fit), count = length(coef(fit))) {
  list(estimates = I(unname(coef(fit))[1:count]), errors = I(unname(sqrt(diag(covariance)))[1:count]))
}

autoregression <- within(y ~ lag(y))
lagged <- na.omit(data.frame(
  id = as.character(panel$id), year = as.character(panel$year), works = c(panel$works), past = c(lag(panel$works)),
  log_x = log(c(panel$x))
))
# A unit whose outcome never changes has no finite effect.
changing <- subset(lagged, ave(works, id, FUN = function(own) length(unique(own))) == 2)
binary <- function(link, formula) {
  fit <- glm(formula, binomial(link), changing, control = list(epsilon = 1e-15, maxit = 100))
  # Fisher scoring stops on the deviance, so Newton's steps finish it. Their Hessian is the observed one.
  x <- model.matrix(fit)
  sign <- 2 * changing$works - 1
  for (step in 1:3) {
    v <- sign * c(x %*% coef(fit))
    m <- if (link == "probit") dnorm(v) / pnorm(v) else plogis(-v)
    covariance <- solve(crossprod(x, x * m * (if (link == "probit") m + v else 1 - m)))
    change <- c(covariance %*% crossprod(x, sign * m))
    stopifnot(max(abs(change)) < 1e-6)
    fit$coefficients <- coef(fit) + change
  }
  years <- unname(coef(fit)[grep("year", names(coef(fit)))])
  c(slopes(fit, covariance, 2), list(logLikelihood = c(logLik(fit)), years = years))
}
links <- c(probit = "probit", logit = "logit")

write_reference("unbalanced-panel", list(
  peers = c(r_version(), version_of("plm")),
  rows = lapply(rows, function(column) lapply(column, function(value) if (!is.na(value)) value)),
  autoregression = c(
    slopes(autoregression, vcovHC(autoregression, method = "white1", type = "HC0")),
    list(effects = as.list(c(fixef(autoregression))), rows = nobs(autoregression))
  ),
  linear = slopes(within(y ~ lag(y) + lag(y, 2) + log(x) + diff(x))),
  twoWay = slopes(within(y ~ lag(y) + log(x), effect = "twoways")),
  binary = lapply(links, binary, works ~ 0 + past + log_x + id),
  binaryTwoWay = lapply(links, binary, works ~ 0 + past + log_x + id + year)
))
