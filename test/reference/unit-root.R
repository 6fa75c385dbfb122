# Recomputes the figures of urca and gretl in unit-root.json. Those of statsmodels are left to unit-root.py.
source("common.R")
library(urca)

data <- with(macro, data.frame(gdp = log(realgdp), cons = log(realcons), inv = log(realinv), rate = tbilrate))
statistic_of <- function(found) unname(found@teststat[1])

by_urca <- function(y) {
  tests <- list(
    adf_n = ur.df(y, "none", 4), adf_c = ur.df(y, "drift", 4), adf_ct = ur.df(y, "trend", 4),
    kpss_c = ur.kpss(y, "mu", use.lag = 4), kpss_ct = ur.kpss(y, "tau", use.lag = 4),
    dfgls_c = ur.ers(y, "DF-GLS", "constant", 4), dfgls_ct = ur.ers(y, "DF-GLS", "trend", 4),
    ppZtau_c = ur.pp(y, "Z-tau", "constant", use.lag = 4), ppZtau_ct = ur.pp(y, "Z-tau", "trend", use.lag = 4)
  )
  lapply(tests, statistic_of)
}

run <- function(command, ...) lapply(gretl(data, command, c(statistic = "{$test}", ...), "1959:1"), c)
with_p_value <- function(command) run(command, pValue = "{$pvalue}")

by_gretl <- function(series) {
  flags <- c(adf_n = "--nc", adf_c = "--c", adf_ct = "--ct", dfgls_c = "--c --gls", dfgls_ct = "--ct --gls")
  c(
    lapply(flags, function(flag) with_p_value(paste("adf 4", series, flag))),
    lapply(c(kpss_c = "", kpss_ct = "--trend"), function(flag) run(paste("kpss 4", series, flag))$statistic)
  )
}

reference <- read_reference("unit-root")
reference$cases <- lapply(reference$cases, function(case) {
  modifyList(case, list(urca = by_urca(data[[case$series]]), gretl = by_gretl(case$series)))
})
reference$engleGranger <- lapply(reference$engleGranger, function(case) {
  # The p-value is MacKinnon's asymptotic one, for this many series and these terms.
  trend <- case$trend == "ct"
  regression <- paste("ols", case$y, "const", paste(case$x, collapse = " "), if (trend) "time")
  found <- run(
    c("genr time", regression, "series u = $uhat", "adf 4 u --nc"),
    pValue = sprintf("{urcpval($test, 0, %d, %d)}", length(case$x) + 1, 2 + trend)
  )
  modifyList(case, list(gretl = found))
})
write_reference("unit-root", reference)
