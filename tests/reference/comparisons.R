# data: MASS/birthwt
# data: MASS/anorexia
folder <- commandArgs(TRUE)[1]
births <- read.csv(file.path(folder, "birthwt.csv"))
anorexia <- read.csv(file.path(folder, "anorexia.csv"))
smokers <- births$bwt[births$smoke == 1]
others <- births$bwt[births$smoke == 0]
changes <- round(anorexia$Postwt - anorexia$Prewt, 10)

fields <- function(test) {
  Filter(length, list(
    test_statistic = unname(test$statistic), df = unname(test$parameter), p_value = test$p.value,
    ci_low = test$conf.int[1], ci_high = test$conf.int[2]
  ))
}
ranked <- function(...) fields(wilcox.test(..., exact = FALSE, tol.root = 1e-10))
pooled_sd <- sigma(lm(bwt ~ smoke, births))
by_race <- chisq.test(births$race, births$low, correct = FALSE)
fisher <- fisher.test(births$smoke, births$low)

cat(jsonlite::toJSON(list(
  welch = fields(t.test(smokers, others)),
  student = c(
    fields(t.test(smokers, others, var.equal = TRUE)),
    effect_size = (mean(smokers) - mean(others)) / pooled_sd
  ),
  paired = c(fields(t.test(changes)), effect_size = mean(changes) / sd(changes)),
  mann_whitney = c(
    ranked(smokers, others, conf.int = TRUE),
    estimate = median(outer(smokers, others, "-")),
    effect_size = mean(sign(outer(smokers, others, "-")))
  ),
  signed_rank = ranked(changes),
  signed_rank_without_zeros = ranked(changes[changes != 0], conf.int = TRUE),
  kruskal_wallis = c(
    fields(kruskal.test(bwt ~ race, births)),
    effect_size = summary(lm(rank(bwt) ~ factor(race), births))$r.squared
  ),
  shapiro_wilk = fields(shapiro.test(births$lwt)),
  chi_square = c(
    fields(by_race), least_expected = min(by_race$expected),
    effect_size = sqrt(summary(lm(low ~ factor(race), births))$r.squared)
  ),
  fisher = c(fields(fisher), estimate = unname(fisher$estimate))
), auto_unbox = TRUE, digits = NA, pretty = TRUE))
