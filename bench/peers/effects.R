# Times plm's two-way within estimator with errors clustered by firm. Its factor for small samples is left out.
suppressMessages({ library(plm); library(jsonlite) })
input <- fromJSON(file("stdin"))
columns <- matrix(readBin(input$path, "double", file.size(input$path) / 8), input$rows)
data <- setNames(as.data.frame(columns), c("y", paste0("x", 1:5), "firm", "year"))
fitting <- system.time(fit <- plm(y ~ x1 + x2 + x3 + x4 + x5, data, effect = "twoways", index = c("firm", "year")))[["elapsed"]]
clustering <- system.time(covariance <- vcovHC(fit, type = "HC0", cluster = "group"))[["elapsed"]]
cat(toJSON(digits = NA, auto_unbox = TRUE, list(
  peer = paste("plm", packageDescription("plm")$Version), seconds = fitting + clustering, fitting = fitting,
  estimates = unname(coef(fit)), errors = unname(sqrt(diag(covariance)))
)))
