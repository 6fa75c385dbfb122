# Writes iv-diagnostics.json: the diagnostics of 2SLS under sandwich covariances, on the panel of fixed-effects.json.
source("common.R")
suppressMessages({ library(sandwich); library(AER) })

panel <- as.data.frame(lapply(read_reference("fixed-effects")$panel, unlist))
by_clusters <- function(columns) function(fit) vcovCL(fit, panel[columns], type = "HC1")
cases <- list(
  list(options = list(covariance = "hc0"), covariance = sandwich),
  list(options = list(covariance = "hc1"), covariance = function(fit) sandwich(fit, adjust = TRUE)),
  list(options = list(hacLags = 3), covariance = function(fit) NeweyWest(fit, 3, prewhite = FALSE)),
  list(options = list(hacLags = 2, prewhiten = TRUE), covariance = function(fit) NeweyWest(fit, 2, prewhite = TRUE)),
  list(options = list(covariance = "hac"), covariance = function(fit) kernHAC(fit, kernel = "Bartlett", prewhite = FALSE, adjust = FALSE)),
  list(options = list(cluster = "firm"), covariance = by_clusters("firm")),
  list(options = list(cluster = c("firm", "year")), covariance = by_clusters(c("firm", "year"))),
  list(options = list(cluster = "firm", fixedEffects = c("firm", "year"), rowWeights = "size"), covariance = by_clusters("firm"))
)

# The simplified critical value of Montiel Olea and Pflueger (2013) for a bias of 10%, from the first stage's covariance.
critical_value <- function(w, x = 10) {
  degrees <- sum(diag(w))^2 * (1 + 2 * x) / (sum(w^2) + 2 * x * sum(diag(w)) * max(eigen(w)$values))
  qchisq(0.95, degrees, ncp = x * degrees) / degrees
}

diagnose <- function(case) {
  panel$w <- if (is.null(case$options$rowWeights)) 1 else panel$size
  controls <- paste(c("log(b)", sprintf("factor(%s)", case$options$fixedEffects)), collapse = " + ")
  model <- function(text) as.formula(gsub("controls", controls, text), env = environment())
  fit <- ivreg(model("y ~ a + controls | z1 + z2 + controls"), data = panel, weights = w)
  first <- lm(model("a ~ controls + z1 + z2"), panel, weights = w)
  excluded <- c("z1", "z2")
  # With R'R the moments of the instruments less the controls, R b are the first stage's orthonormal coefficients.
  root <- chol(crossprod(sqrt(panel$w) * residuals(lm(model("cbind(z1, z2) ~ controls"), panel, weights = w))))
  w <- root %*% case$covariance(first)[excluded, excluded] %*% t(root)
  # summary() would also test all the dummies at once, which the clusters are too few for.
  report <- AER:::ivdiag(fit, vcov. = case$covariance)
  list(
    options = case$options, firstStage = report["Weak instruments", "statistic"], wuHausman = report["Wu-Hausman", "statistic"],
    effectiveF = sum((root %*% coef(first)[excluded])^2) / sum(diag(w)), criticalValue = critical_value(w)
  )
}

write_reference("iv-diagnostics", list(
  source = paste(r_version(), version_of("sandwich"), version_of("AER"), sep = ", "),
  cases = lapply(cases, diagnose),
  classicalCriticalValues = sapply(1:30, function(k) critical_value(diag(k)))
))
