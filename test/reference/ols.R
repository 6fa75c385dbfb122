# Recomputes the figures of ols.json by sandwich, and keeps the file's notes.
source("common.R")
library(sandwich)

fit <- lm(quarterly$investment ~ quarterly$gdp + head(macro$realint, -1))
andrews <- function(kernel, prewhite) {
  list(
    bandwidth = bwAndrews(fit, kernel = kernel, prewhite = prewhite),
    cov = kernHAC(fit, kernel = kernel, prewhite = prewhite, adjust = FALSE, tol = 0)
  )
}

reference <- read_reference("ols")
reference$sandwich <- c(
  list(
    nobs = nobs(fit), coefficients = unname(coef(fit)), sigma = sigma(fit), rSquared = summary(fit)$r.squared,
    logLikelihood = c(logLik(fit)), classical = vcov(fit)
  ),
  sapply(paste0("HC", 0:3), function(type) vcovHC(fit, type), simplify = FALSE),
  list(
    neweyWest = list(lags = 4, cov = NeweyWest(fit, lag = 4, prewhite = FALSE)),
    neweyWest1994 = list(bandwidth = bwNeweyWest(fit, prewhite = FALSE), cov = NeweyWest(fit, prewhite = FALSE)),
    andrewsQs = andrews("Quadratic Spectral", 0), andrewsQsPrewhitened = andrews("Quadratic Spectral", 1),
    andrewsBartlett = andrews("Bartlett", 0)
  )
)
write_reference("ols", reference)
