# What the R scripts share: the data, a way to call gretl, and the writing of a reference file.

macro <- read.csv("../../data/us-macrodata.csv")

# The series of `quarterly` in test/support/peers.ts, from 1959Q2. The first five are annualized growth rates.
growth <- function(x) 400 * diff(log(x))
quarterly <- with(macro, data.frame(
  gdp = growth(realgdp), consumption = growth(realcons), investment = growth(realinv),
  government = growth(realgovt), disposable = growth(realdpi),
  money = 100 * log(m1 / cpi)[-1], income = 100 * log(realgdp)[-1],
  rate = tbilrate[-1], inflation = infl[-1], unemployment = unemp[-1]
))

# The monthly series of the built-in economy after the spec's transformations, with the months as row names.
monthly_economy <- function(from, to) {
  levels <- read.csv("../../data/us-economy/current.csv")
  spec <- subset(read.csv("../../data/us-economy/spec.csv"), Frequency == "m")
  change <- function(x, code) if (code == "chg") diff(x) else 100 * diff(x) / head(x, -1)
  x <- mapply(change, levels[spec$SeriesID], spec$Transformation)
  rownames(x) <- substr(levels$Date[-1], 1, 7)
  x[rownames(x) >= from & rownames(x) <= to, ]
}

version_of <- function(package) paste(package, packageDescription(package)$Version)
r_version <- function() paste("R", getRversion())
gretl_version <- function() sub(" version", "", system2("gretlcli", "--version", stdout = TRUE)[1])

# Runs gretl's `commands` on quarterly `data`, and returns the matrices that the expressions in `results` give.
gretl <- function(data, commands, results, start = "1959:2") {
  folder <- tempfile()
  dir.create(folder)
  path <- function(name) file.path(folder, name)
  write.csv(format(data, digits = 17), path("data.csv"), row.names = FALSE, quote = FALSE)
  writeLines(c(
    sprintf('open "%s" --quiet', path("data.csv")), sprintf("setobs 4 %s --time-series", start), commands,
    sprintf('matrix result = %s\nmwrite(result, "%s.mat")', results, path(names(results)))
  ), path("script.inp"))
  status <- system2("gretlcli", c("-b", path("script.inp")), stdout = path("log"), stderr = path("log"))
  if (status != 0) stop(paste(tail(readLines(path("log")), 15), collapse = "\n"))
  read <- function(name) unname(as.matrix(read.table(path(paste0(name, ".mat")), skip = 1)))
  sapply(names(results), read, simplify = FALSE)
}

test_of <- function(statistic, p_value, degrees) {
  list(statistic = c(statistic), pValue = c(p_value), degreesOfFreedom = I(as.numeric(na.omit(degrees))))
}

# Matrices become arrays of rows, and numbers keep 15 digits.
write_reference <- function(name, content) {
  writeLines(jsonlite::toJSON(content, auto_unbox = TRUE, digits = NA, null = "null"), paste0(name, ".json"))
}
read_reference <- function(name) jsonlite::read_json(paste0(name, ".json"))
