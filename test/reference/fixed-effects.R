# Writes fixed-effects.json: a simulated unbalanced panel, and its regressions by lm with dummies, sandwich, plm and AER.
source("common.R")
suppressMessages({ library(sandwich); library(plm); library(AER) })

set.seed(1)
panel <- expand.grid(year = 2001:2008, firm = 1:24)
panel <- panel[sample(nrow(panel), 150), ]
n <- nrow(panel)
panel <- within(panel, {
  region <- firm %% 6
  manager <- sample(7, n, replace = TRUE)
  size <- round(exp(rnorm(n)), 3)
  z1 <- round(rnorm(n), 3)
  z2 <- round(rnorm(n) + sin(firm), 3)
  shock <- round(rnorm(n), 3)
  a <- round(z1 + 0.5 * z2 + shock + cos(firm), 3)
  b <- round(exp(rnorm(n) / 2 + (year - 2000) / 8), 3)
  y <- round(a - 2 * log(b) + sin(firm) + cos(year) + manager / 5 + shock * (1 + abs(z1)) / 2 + rnorm(n), 3)
})
fresh <- data.frame(firm = c(3, 17, 24), year = c(2002, 2008, 2005), manager = c(1, 4, 7), a = c(-1, 0.5, 4), b = c(1, 2, 9), size = c(1, 0.5, 3))

slopes <- c("a", "log(b)")
effects <- list(character(), "firm", c("firm", "year"), c("year", "firm", "manager"), c("firm", "region:year"))
dummies <- function(sets) ifelse(sets == "region:year", "factor(paste(region, year))", sprintf("factor(%s)", sets))
cases <- unlist(lapply(effects, function(sets) lapply(c(FALSE, TRUE), function(weighted) list(sets = sets, weighted = weighted))), recursive = FALSE)
with_regions <- transform(fresh, region = firm %% 6)

least_squares <- function(case) {
  panel$w <- if (case$weighted) panel$size else 1
  fit <- lm(reformulate(c(slopes, dummies(case$sets)), "y"), panel, weights = w)
  only_effects <- lm(reformulate(c("1", dummies(case$sets)), "y"), panel, weights = w)
  listed <- c(if (length(case$sets) == 0) "(Intercept)", slopes)
  part <- function(covariance) unname(covariance[listed, listed])
  # A row that the dummies fit exactly leaves HC2 and HC3 undefined in sandwich.
  types <- paste0("HC", if (max(hatvalues(fit)) < 1 - 1e-8) 0:3 else 0:1)
  interval <- function(kind) unname(suppressWarnings(predict(fit, with_regions, interval = kind, level = 0.9, weights = if (case$weighted) fresh$size else 1)))
  list(
    fixedEffects = I(case$sets), weighted = case$weighted, coefficients = unname(coef(fit)[listed]), degrees = df.residual(fit),
    sigma = sigma(fit), rSquared = summary(fit)$r.squared, adjusted = summary(fit)$adj.r.squared,
    within = 1 - deviance(fit) / deviance(only_effects), f = anova(only_effects, fit)$F[2],
    logLikelihood = c(logLik(fit)), aic = AIC(fit), bic = BIC(fit), residuals = unname(head(residuals(fit), 5)),
    covariances = c(list(classical = part(vcov(fit))), setNames(lapply(types, function(type) part(suppressWarnings(vcovHC(fit, type)))), tolower(types))),
    byFirm = part(vcovCL(fit, panel["firm"])), twoWay = part(vcovCL(fit, panel[c("firm", "year")])),
    confidence = interval("confidence"), prediction = interval("prediction")
  )
}

instrumental <- function(case) {
  panel$w <- if (case$weighted) panel$size else 1
  controls <- paste(c("log(b)", dummies(case$sets)), collapse = " + ")
  fit <- ivreg(as.formula(paste("y ~ a +", controls, "| z1 + z2 +", controls)), data = panel, weights = w)
  listed <- c(if (length(case$sets) == 0) "(Intercept)", slopes)
  part <- function(covariance) unname(covariance[listed, listed])
  report <- summary(fit, diagnostics = TRUE)
  list(
    fixedEffects = I(case$sets), weighted = case$weighted, coefficients = unname(coef(fit)[listed]), degrees = df.residual(fit),
    rSquared = report$r.squared, wald = report$waldtest[1], classical = part(vcov(fit)), hc1 = part(sandwich(fit, adjust = TRUE)),
    twoWay = part(vcovCL(fit, panel[c("firm", "year")], type = "HC1")),
    statistics = unname(report$diagnostics[, "statistic"]), pValues = unname(report$diagnostics[, "p-value"]),
    predictions = unname(predict(fit, cbind(with_regions, z1 = 0, z2 = 0)))
  )
}

# plm's "sss" factor counts the slopes alone. fixest and Stata's xtreg count a constant too.
within_fit <- plm(y ~ a + log(b), panel, index = c("firm", "year"))
lagged <- plm(y ~ lag(a) + diff(log(b)), panel, index = c("firm", "year"), effect = "twoways")
# Period dummies have next to no variance when the periods are clusters, which makes the two-way covariance indefinite.
indefinite <- lm(y ~ a + factor(year), panel)

write_reference("fixed-effects", list(
  source = paste(r_version(), version_of("sandwich"), version_of("plm"), version_of("AER"), sep = ", "),
  panel = as.list(panel), fresh = as.list(with_regions),
  ols = lapply(cases, least_squares), iv = lapply(cases[1:8], instrumental),
  nestedIgnored = unname(vcovHC(within_fit, type = "sss")[, ]) * (n - 2) / (n - 3),
  lagged = list(coefficients = unname(coef(lagged)), covariance = unname(vcov(lagged)), observations = nobs(lagged)),
  repaired = unname(vcovCL(indefinite, panel[c("firm", "year")], fix = TRUE))
))
