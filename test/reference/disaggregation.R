# Writes disaggregation.json: annual figures from 1960 to 1979, spread over quarters by an indicator.
source("common.R")

years <- 20
quarters <- macro[macro$date >= "1960" & macro$date < "1980", ]
n <- 4 * years
WEIGHTS <- list(sum = c(1, 1, 1, 1), mean = c(1, 1, 1, 1) / 4, first = c(1, 0, 0, 0), last = c(0, 0, 0, 1))
aggregation <- function(conversion) diag(years) %x% t(WEIGHTS[[conversion]])

by_gretl <- function(y, x, conversion, method, rho = NULL) {
  type <- if (conversion == "mean") "avg" else conversion
  settings <- sprintf('_(aggtype="%s", method="%s"%s)', type, method, if (length(rho)) paste0(", rho=", rho) else "")
  commands <- c(
    sprintf("matrix annual = {%s}'", paste(format(y, digits = 17), collapse = ",")), "bundle fit = null",
    sprintf("matrix values = tdisagg(annual, {x}, 4, %s, fit)", settings)
  )
  regression <- c(estimates = "fit.coeff", errors = "fit.stderr", rho = "{fit.rho}", logLikelihood = "{fit.lnl}")
  results <- c(values = "values", if (!startsWith(method, "denton")) regression)
  found <- lapply(gretl(data.frame(x), commands, results, "1960:1"), c)
  # With means, gretl reports the coefficients divided by the number of quarters.
  if (conversion == "mean" && length(found$estimates)) {
    found[c("estimates", "errors")] <- lapply(found[c("estimates", "errors")], `*`, 4)
  }
  if (method == "fernandez") found$rho <- NULL
  c(peer = "gretl", found)
}

# gretl lacks the remaining variants, so they are computed from their definitions, with dense matrices.
quasi_difference <- function(rho) diag(n) - rho * (row(diag(n)) == col(diag(n)) + 1)
correlations <- function(rho) rho^abs(outer(1:n, 1:n, "-"))
litterman <- function(rho) solve(crossprod(quasi_difference(rho) %*% quasi_difference(1)))

# Generalized least squares on the annual figures, where the quarters' errors have a covariance proportional to V.
gls <- function(y, x, V) {
  C <- aggregation("sum")
  X <- cbind(1, x)
  root <- t(chol(C %*% V %*% t(C)))
  fit <- lm(forwardsolve(root, y) ~ forwardsolve(root, C %*% X) - 1)
  list(
    values = c(X %*% coef(fit) + V %*% t(C) %*% backsolve(t(root), residuals(fit))),
    estimates = unname(coef(fit)), errors = unname(sqrt(diag(vcov(fit)))),
    logLikelihood = c(logLik(fit)) - sum(log(diag(root))), squares = deviance(fit)
  )
}

# A Newton step refines a minimum inside the range, where rounding hides the last digits from a search by values.
minimize <- function(f, range, step = 1e-4) {
  at <- optimize(f, range, tol = 1e-12)$minimum
  if (at < range[1] + step) return(range[1])
  sides <- c(f(at - step), f(at + step))
  at - step * diff(sides) / (2 * (sum(sides) - 2 * f(at)))
}

by_gls <- function(y, x, covariance, rho = NULL, range = c(0, 0.999), loss = function(fit) -fit$logLikelihood) {
  if (is.null(rho)) rho <- minimize(function(rho) loss(gls(y, x, covariance(rho))), range)
  c(peer = "dense GLS", head(gls(y, x, covariance(rho)), -1), rho = rho)
}

# Denton (1971) minimizes the squared changes of the adjustment, which is zero before the first quarter.
by_denton <- function(y, x, scale) {
  C <- aggregation("sum")
  V <- solve(crossprod(quasi_difference(1) %*% diag(1 / scale, n)))
  list(peer = "dense GLS", values = c(x + V %*% t(C) %*% solve(C %*% V %*% t(C), y - C %*% x)))
}

case <- function(options, fit, ..., target = "realinv", indicator = "realgdp") {
  conversion <- if (is.null(options$conversion)) "sum" else options$conversion
  y <- c(aggregation(conversion) %*% quarters[[target]])
  x <- quarters[[indicator]]
  found <- if (identical(fit, by_gretl)) fit(y, x, conversion, ...) else fit(y, x, ...)
  c(list(options = options, annual = y, indicator = indicator), found)
}
fixed <- function(conversion) case(list(rho = 0.8, conversion = conversion), by_gretl, "chow-lin", 0.8)
bill_rate <- function(options, ...) case(options, by_gls, litterman, ..., target = "tbilrate", indicator = "infl")

write_reference("disaggregation", list(
  peers = c(gretl_version(), r_version()),
  cases = c(lapply(names(WEIGHTS), fixed), list(
    case(list(method = "chow-lin"), by_gretl, "chow-lin-mle"),
    case(list(estimator = "least-squares"), by_gretl, "chow-lin-ssr"),
    case(list(method = "fernandez"), by_gretl, "fernandez"),
    case(list(method = "denton"), by_gretl, "denton-pfd"),
    case(list(method = "denton", proportional = FALSE), by_gretl, "denton-afd"),
    case(list(estimator = "least-squares-correlation"), by_gls, correlations, loss = function(fit) fit$squares),
    case(list(method = "litterman", rho = 0.5), by_gls, litterman, 0.5),
    case(list(method = "litterman"), by_gls, litterman),
    # This likelihood peaks at a negative rho, which the default range cuts to zero.
    bill_rate(list(method = "litterman", rhoRange = c(-0.5, 0.999)), range = c(-0.5, 0.999)),
    bill_rate(list(method = "litterman", estimator = "maximum-likelihood")),
    case(list(method = "denton-original"), by_denton, quarters$realgdp),
    case(list(method = "denton-original", proportional = FALSE), by_denton, 1)
  ))
))
