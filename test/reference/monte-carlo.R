# Writes monte-carlo.json: forty t tests of a mean, and the figures of that study with their Monte Carlo errors.
source("common.R")
set.seed(1)

truth <- 0.4
trials <- as.data.frame(t(replicate(40, {
  found <- t.test(rnorm(8, truth), conf.level = 0.8)
  round(setNames(with(found, c(estimate, p.value, conf.int)), c("estimate", "pValue", "lower", "upper")), 4)
})))

mean_of <- function(x) unname(coef(summary(lm(x ~ 1)))[1:2])
root_of <- function(x) unname(unlist(car::deltaMethod(lm(x ~ 1), "sqrt(b)", parameterNames = "b")[1:2]))

write_reference("monte-carlo", list(
  peers = c(r_version(), version_of("car")), truth = truth, trials = trials,
  figures = with(trials, list(
    mean = mean_of(estimate), share = mean_of(estimate > 0), "rejection-rate" = mean_of(pValue <= 0.1),
    bias = mean_of(estimate - truth), rmse = root_of((estimate - truth)^2),
    coverage = mean_of(lower <= truth & truth <= upper), length = mean_of(upper - lower)
  ))
))
