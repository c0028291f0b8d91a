set.seed(1)
families <- c(list(0.03, c(0.04, 0.04, 0.01), c(0.01, NA, 0.02)), lapply(4:15, function(n) runif(n)^4))
cat(jsonlite::toJSON(lapply(families, function(p) list(
  p = p, holm = p.adjust(p, "holm", length(p)), hochberg = p.adjust(p, "hochberg", length(p))
)), digits = NA, na = "null", pretty = TRUE))
