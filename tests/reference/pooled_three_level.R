suppressMessages(library(lmerTest))
trial <- read.csv(file.path(commandArgs(TRUE)[1], "trial.csv"), stringsAsFactors = TRUE)
people <- trial[!duplicated(trial$participant_id), ]
terms <- ~ hearing * years + (age + site) * years
at <- function(a, t) colMeans(model.matrix(terms, transform(people, hearing = a, years = t)))
control <- at(0, 3) - at(0, 0)
tight <- lmerControl(optCtrl = list(xtol_abs = 1e-12, ftol_abs = 1e-12, xtol_rel = 1e-12))
fits <- lapply(c("y1", "y2", "y3"), function(y) lmer(
  cognition ~ hearing * years + (age + site) * years + (1 | household) + (years | participant_id),
  transform(trial, cognition = trial[[y]]), control = tight))
pooled <- function(weights) {
  each <- do.call(rbind, lapply(fits, contest1D, weights))
  rubin <- mice::pool.scalar(each$Estimate, each$`Std. Error`^2, n = mean(each$df) + 1, k = 1)
  list(estimate = rubin$qbar, se = sqrt(rubin$t), df = rubin$df, fmi = rubin$fmi)
}
cat(jsonlite::toJSON(list(control = pooled(control),
  difference = pooled(at(1, 3) - at(1, 0) - control),
  deviance = mean(sapply(fits, REMLcrit))), digits = NA, auto_unbox = TRUE))
