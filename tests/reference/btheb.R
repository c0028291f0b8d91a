# data: HSAUR/BtheB
suppressMessages({library(nlme); library(lmerTest)})
wide <- read.csv(file.path(commandArgs(TRUE)[1], "BtheB.csv"))
long <- na.omit(data.frame(
  id = wide$rownames, arm = as.integer(wide$treatment == "BtheB"), place = rep(1:5, each = nrow(wide)),
  bdi = unlist(wide[c("bdi.pre", "bdi.2m", "bdi.4m", "bdi.6m", "bdi.8m")])
))
long <- transform(long[order(long$id, long$place), ], visit = factor(place))

fits <- list(
  cs = lme(bdi ~ arm * visit, long, ~ 1 | id),
  `ar1+subject` = lme(bdi ~ arm * visit, long, ~ 1 | id, corAR1(form = ~ place | id)),
  un = gls(bdi ~ arm * visit, long, corSymm(form = ~ place | id), varIdent(form = ~ 1 | visit))
)
aic <- sapply(fits, function(fit) -2 * c(logLik(fit))) + 2 * c(2, 3, 15)
intercepts <- lmer(bdi ~ arm * visit + (1 | id), long)
primary <- contest1D(intercepts, diag(10)[7, ], confint = TRUE)

cat(jsonlite::toJSON(digits = NA, auto_unbox = TRUE, pretty = TRUE, list(
  aic = as.list(aic),
  chosen = names(aic)[aic <= min(aic) + 10][1],
  primary = with(primary, list(estimate = Estimate, se = `Std. Error`, df = df, ci_low = lower,
                               ci_high = upper, p_value = `Pr(>|t|)`)),
  interaction = contest(intercepts, diag(10)[7:10, ])[["Pr(>F)"]]
)))
