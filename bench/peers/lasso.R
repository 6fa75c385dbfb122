# Times glmnet's path at the loosest threshold that meets the optimality conditions to the given share of each penalty.
suppressMessages({ library(glmnet); library(jsonlite) })
input <- fromJSON(file("stdin"))
x <- t(input$x)
glmnet.control(fdev = 0, devmax = 1)
fit <- function(threshold) glmnet(x, input$y, lambda = input$penalties, thresh = threshold, standardize = FALSE, intercept = FALSE, maxit = 1e7)
violation <- function(path) {
  b <- as.matrix(path$beta)
  slopes <- sweep(crossprod(x, input$y - x %*% b) / nrow(x), 2, input$penalties, "/")
  max(ifelse(b == 0, pmax(abs(slopes) - 1, 0), abs(slopes - sign(b))))
}
timed <- function(threshold) {
  seconds <- system.time(path <- fit(threshold))[["elapsed"]]
  if (seconds < 0.5) seconds <- min(replicate(5, system.time(fit(threshold))[["elapsed"]]))
  list(path = path, seconds = seconds, violation = violation(path))
}
found <- default <- timed(1e-7)
for (threshold in 10^-(8:20)) if (found$violation > input$share) found <- timed(threshold)
cat(toJSON(digits = NA, auto_unbox = TRUE, list(
  peer = paste("glmnet", packageVersion("glmnet")), seconds = found$seconds, last = as.matrix(found$path$beta)[, 50],
  defaultSeconds = default$seconds, defaultViolation = default$violation
)))
