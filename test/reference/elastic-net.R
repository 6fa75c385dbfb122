# Writes elastic-net.json: glmnet's regressions of industrial production's growth on the other monthly series.
source("common.R")
suppressMessages(library(glmnet))
glmnet.control(fdev = 0, devmax = 1)

sample_of <- function(from) {
  data <- monthly_economy(from, "2019-12")
  list(x = data[, colnames(data) != "INDPRO"], y = data[, "INDPRO"])
}

# The objective is RSS / 2n + penalty sum w (mixing |b| + (1 - mixing) b^2 / 2). glmnet divides the ridge term by the
# outcome's standard deviation and rescales the weights to a mean of one, so its alpha and lambda are set to undo both.
path <- function(name, mixing, from = "2005-01", weights = NULL, standardize = TRUE, constant = TRUE) {
  data <- sample_of(from)
  factors <- replace(setNames(rep(1, ncol(data$x)), colnames(data$x)), names(weights), unlist(weights))
  deviation <- sqrt(mean((data$y - constant * mean(data$y))^2))
  total <- mixing + (1 - mixing) * deviation
  penalty <- c(0.3, 0.1, 0.03, 0.003)
  fit <- glmnet(
    data$x, data$y,
    alpha = mixing / total, lambda = penalty * total * mean(factors), penalty.factor = factors,
    standardize = standardize, intercept = constant, thresh = 1e-28, maxit = 1e8
  )
  options <- list(mixing = mixing, penalty = penalty, standardize = standardize, constant = constant)
  options$penaltyWeights <- weights
  list(name = name, from = from, options = options, estimates = t(as.matrix(coef(fit)))[, c(constant, factors >= 0)])
}

# The 180 months make ten runs of eighteen.
data <- sample_of("2005-01")
lambda <- glmnet(data$x, data$y)$lambda
validated <- cv.glmnet(data$x, data$y, lambda = lambda, foldid = rep(1:10, each = 18), thresh = 1e-28, maxit = 1e8)
choice <- function(s) list(penalty = validated[[s]], estimates = as.numeric(coef(validated, s = s)))

write_reference("elastic-net", list(
  peers = I(version_of("glmnet")),
  paths = list(
    path("the lasso", 1), path("an even mixture", 0.5), path("ridge regression", 0),
    path("a weighted mixture", 0.7, weights = list(PAYEMS = 0, AWHI = 0.5, IPCONGD = 3)),
    path("a mixture in the data's units", 0.5, standardize = FALSE),
    path("the lasso with no constant", 1, standardize = FALSE, constant = FALSE),
    path("the lasso with fewer rows than regressors", 1, from = "2019-01")
  ),
  crossValidation = list(
    penalties = validated$lambda, errors = validated$cvm, standardErrors = validated$cvsd,
    choices = list("least-error" = choice("lambda.min"), "one-error" = choice("lambda.1se"))
  ),
  widePenalties = with(sample_of("2019-01"), range(glmnet(x, y)$lambda))
))
