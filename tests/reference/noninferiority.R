# data: MASS/birthwt
births <- read.csv(file.path(commandArgs(TRUE)[1], "birthwt.csv"))
design <- function(alpha, n = NA, power = NA) {
  epiR::epi.ssninfc(treat = 0, control = 0, sd = 31, delta = 13, n = n, power = power, alpha = alpha)
}
smokers <- with(births, split(bwt, smoke))
cat(jsonlite::toJSON(list(
  designs = lapply(c(0.05, 0.025), function(alpha) list(
    alpha = alpha, per_arm = design(alpha, power = 0.9)$n.treat, power = design(alpha, n = 196)$power
  )),
  p_value = t.test(smokers[["1"]], smokers[["0"]], mu = -500, alternative = "greater")$p.value
), digits = NA, auto_unbox = TRUE, pretty = TRUE))
