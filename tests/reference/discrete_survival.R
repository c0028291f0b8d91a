# data: survival/retinopathy
# data: survival/mgus2
library(survival)
folder <- commandArgs(TRUE)[1]
eyes <- read.csv(file.path(folder, "retinopathy.csv"))
# Each eye is examined at these months and when its follow-up ends; a patient has two eyes.
rows <- survSplit(Surv(futime, status) ~ ., eyes, cut = c(12, 24, 48), episode = "period")
describe <- function(rows) {
  fit <- glm(status ~ factor(period) + trt + age + laser + offset(log(futime - tstart)),
    binomial("cloglog"), rows, control = list(epsilon = 1e-14, maxit = 200))
  list(params = unname(coef(fit)), loglik = as.numeric(logLik(fit)), periods = nrow(rows),
    se = unname(sqrt(diag(sandwich::vcovCL(fit, cluster = rows$id, type = "HC0")))))
}
mgus <- read.csv(file.path(folder, "mgus2.csv"))
cause <- factor(ifelse(mgus$pstat == 1, 1, 2 * mgus$death))
curve <- summary(survfit(Surv(mgus$ptime, cause) ~ 1), times = c(12, 60, 120, 240))
cat(jsonlite::toJSON(list(
  hazard = describe(rows),
  without_last_period = describe(rows[rows$period < 4, ]),
  incidence = list(time = curve$time, incidence = curve$pstate[, 2], at_risk = curve$n.risk[, 1])
), digits = NA, auto_unbox = TRUE))
