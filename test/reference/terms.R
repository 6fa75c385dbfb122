# Writes terms.json: regressions with logs, lags, factors and interactions on a simulated panel with gaps.
source("common.R")
suppressMessages(library(plm))

# Twelve firms over ten years. A tenth of the rows are absent, and the others are shuffled.
set.seed(1)
data <- expand.grid(year = 2001:2010, firm = sprintf("f%02d", 1:12), stringsAsFactors = FALSE)
data <- data[sample(nrow(data), 108), ]
n <- nrow(data)
data$x <- round(exp(rnorm(n)), 3)
data$z <- round(rnorm(n), 3)
data$size <- sample(c(5, 10, 20), n, replace = TRUE)
data$sector <- sample(c("mining", "farming", "trade"), n, replace = TRUE)
data$y <- round(exp(0.5 * log(data$x) + 0.3 * data$z + rnorm(n)), 3)

# plm takes the lags by firm and year. Its rows are sorted, so they are matched back to ours.
shifted <- function(v, k) {
  panel <- pdata.frame(cbind(data[c("firm", "year")], v = v), index = c("firm", "year"))
  as.numeric(plm::lag(panel$v, k, shift = "time"))[match(paste(data$firm, data$year), paste(panel$firm, panel$year))]
}
lag <- function(v, k = 1) shifted(v, k)
diff <- function(v, k = 1) v - shifted(v, k)

# R writes a power as I(x^2). Coefficients that it finds aliased are left out.
case_of <- function(outcome, regressors, constant = TRUE) {
  in_r <- gsub("([a-z]+(\\([a-z]+\\))?\\^-?[0-9.]+)", "I(\\1)", regressors)
  fit <- lm(reformulate(in_r, str2lang(outcome), intercept = constant), data)
  table <- coef(summary(fit))
  list(
    outcome = outcome, regressors = I(regressors), constant = constant, observations = nobs(fit),
    names = I(rownames(table)), estimates = I(unname(table[, 1])), standardErrors = I(unname(table[, 2]))
  )
}

write_reference("terms", list(
  peers = c(r_version(), version_of("plm")),
  data = as.list(data),
  cases = list(
    case_of("log(y)", c("log(x)", "z", "z^2", "x^0.5", "x^-1", "x:z")),
    case_of("y", c("lag(y)", "lag(x, 2)", "lag(z, -1)")),
    case_of("diff(log(y))", c("lag(diff(log(x)))", "diff(z, 2)", "lag(z)^2", "lag(x):z")),
    case_of("y", c("lag(x)", "factor(year)")),
    case_of("y", c("x", "factor(sector)", "factor(size)")),
    case_of("y", c("x", "factor(sector)", "factor(size)"), constant = FALSE),
    case_of("y", "x:factor(size)"),
    case_of("y", c("x", "x:factor(size)")),
    case_of("y", c("factor(size)", "factor(size):x")),
    case_of("y", c("x", "factor(size)", "x:factor(size)"), constant = FALSE),
    case_of("y", c("x:factor(size)", "x:factor(sector)")),
    case_of("y", c("factor(size)", "factor(sector)", "factor(size):factor(sector)")),
    case_of("y", c("factor(size)", "factor(size):factor(sector)")),
    case_of("y", "factor(size):factor(sector)"),
    case_of("y", "factor(size):factor(sector)", constant = FALSE),
    case_of("y", c("x", "x:factor(size):factor(sector)")),
    case_of("y", c("x", "z", "x:z", "x:z:factor(sector)"))
  )
))
