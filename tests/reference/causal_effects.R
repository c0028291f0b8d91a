# data: mediation/jobs
jobs <- read.csv(file.path(commandArgs(TRUE)[1], "jobs.csv"))
jobs$pair <- (seq_len(nrow(jobs)) - 1) %/% 2
n <- nrow(jobs)

# Two-stage least squares by two regressions, the second given its true residuals.
jobs$expected <- fitted(lm(comply ~ depress1 + age + treat, jobs))
second <- lm(depress2 ~ depress1 + age + expected, jobs)
second$residuals <- jobs$depress2 - predict(second, transform(jobs, expected = comply))
complier <- list(estimate = coef(second)[["expected"]],
  se = sqrt(sandwich::vcovCL(second, cluster = jobs$pair, type = "HC1")[4, 4]))

# The augmented estimator step by step; its SE by differentiating the stacked equations.
fit_arms <- function(g) lapply(0:1, function(a) lm(depress2 ~ depress1 + econ_hard + age,
  transform(jobs, w = 1 / (if (a) g else 1 - g)), subset = treat == a, weights = w))
tight <- list(epsilon = 1e-14)
first <- fit_arms(fitted(glm(treat ~ sex, binomial, jobs, control = tight)))
jobs$u0 <- scale(predict(first[[1]], jobs), scale = FALSE)
jobs$u1 <- scale(predict(first[[2]], jobs), scale = FALSE)
propensity <- glm(treat ~ sex + u0 + u1, binomial, jobs, control = tight)
final <- fit_arms(fitted(propensity))
effect <- mean(predict(final[[2]], jobs) - predict(final[[1]], jobs))
x <- model.matrix(~ depress1 + econ_hard + age, jobs)
w <- model.matrix(propensity)
equations <- function(t) {
  g <- drop(plogis(w %*% t[1:4])); q0 <- drop(x %*% t[5:8]); q1 <- drop(x %*% t[9:12])
  with(jobs, cbind(w * (treat - g), x * (1 - treat) / (1 - g) * (depress2 - q0),
    x * treat / g * (depress2 - q1), q1 - q0 - t[13]))
}
at <- c(coef(propensity), coef(final[[1]]), coef(final[[2]]), effect)
influence <- equations(at) %*% t(solve(numDeriv::jacobian(function(t) colSums(equations(t)), at)))
totals <- rowsum(influence[, 13], jobs$pair)
augmented <- list(estimate = effect,
  se = sqrt(sum(totals^2) * length(totals) / (length(totals) - 1) * (n - 1) / (n - 8)))

# Natural effects by predicting each person's counterfactual outcomes; limits by bootstrap.
natural <- function(data, rows) {
  d <- data[rows, ]
  m <- lm(job_seek ~ depress1 + age + treat, d)
  y <- lm(depress2 ~ depress1 + age + treat * job_seek, d)
  mean_y <- function(a, b) mean(predict(y,
    transform(d, treat = a, job_seek = predict(m, transform(d, treat = b)))))
  corner <- c(mean_y(0, 0), mean_y(1, 0), mean_y(1, 1))
  c(indirect = corner[3] - corner[2], direct = corner[2] - corner[1], total = corner[3] - corner[1])
}
set.seed(1)
resampled <- boot::boot(jobs[c("depress1", "depress2", "age", "treat", "job_seek")], natural, 2000)
mediation <- list(estimate = unname(resampled$t0), se = apply(resampled$t, 2, sd),
  ci_low = apply(resampled$t, 2, quantile, 0.025), ci_high = apply(resampled$t, 2, quantile, 0.975))

cat(jsonlite::toJSON(list(complier = complier, augmented = augmented, mediation = mediation),
  digits = NA, auto_unbox = TRUE))
