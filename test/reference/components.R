# Writes components.json: principal components of the built-in monthly series, and their rotations.
source("common.R")
library(GPArotation)

# The sign of each column that makes its largest element positive.
signs_of <- function(loadings) apply(loadings, 2, function(column) sign(column[which.max(abs(column))]))

components <- function(from, to, standardize) {
  fit <- prcomp(monthly_economy(from, to), scale. = standardize, rank. = 4)
  flip <- diag(signs_of(fit$rotation))
  list(
    from = from, to = to, standardize = standardize, means = unname(fit$center),
    deviations = unname(apply(monthly_economy(from, to), 2, sd)), eigenvalues = fit$sdev^2,
    varianceShares = proportions(fit$sdev^2), loadings = fit$rotation %*% flip, lastScores = tail(fit$x %*% flip, 12)
  )
}

x <- monthly_economy("2003-01", "2019-12")
fit <- prcomp(x, scale. = TRUE, rank. = 4)
unrotated <- fit$rotation %*% diag(fit$sdev[1:4])

rotation <- function(method, normalize) {
  rotate <- if (method == "varimax") GPForth else GPFoblq
  found <- rotate(unrotated, method = method, normalize = normalize, eps = 1e-7, maxit = 1e4)
  stopifnot(found$convergence)
  # Factors are in the order of their loadings' sums of squares.
  arrange <- (diag(4) * signs_of(found$loadings))[, order(-colSums(found$loadings^2))]
  factors <- scale(fit$x) %*% found$Th %*% arrange
  explained <- apply(x, 2, function(y) summary(lm(y ~ factors))$r.squared)
  list(
    options = list(method = method, normalize = normalize), criterion = tail(found$Table[, 2], 1),
    loadings = unclass(found$loadings) %*% arrange,
    correlations = cor(factors), lastFactors = tail(factors, 6), commonalities = unname(explained)
  )
}

write_reference("components", list(
  peers = c(r_version(), version_of("GPArotation")), series = colnames(x),
  # The last sample has fewer periods than series.
  components = list(
    components("2003-01", "2019-12", TRUE), components("2003-01", "2019-12", FALSE),
    components("2019-01", "2019-12", TRUE)
  ),
  rotations = list(
    rotation("varimax", FALSE), rotation("varimax", TRUE), rotation("quartimin", FALSE), rotation("quartimin", TRUE)
  )
))
