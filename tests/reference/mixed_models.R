# data: HSAUR/BtheB
# data: lme4/sleepstudy
# data: lme4/Pastes
# data: nlme/Pixel
suppressMessages({library(nlme); library(lmerTest); library(emmeans)})
folder <- commandArgs(TRUE)[1]
read <- function(name) read.csv(file.path(folder, paste0(name, ".csv")))

wide <- read("BtheB")
months <- c(0, 2, 4, 6, 8)
blues <- na.omit(data.frame(
  id = wide$rownames, arm = factor(wide$treatment, c("TAU", "BtheB")), drug = factor(wide$drug),
  month = factor(rep(months, each = nrow(wide))), place = rep(1:5, each = nrow(wide)),
  bdi = unlist(wide[c("bdi.pre", "bdi.2m", "bdi.4m", "bdi.6m", "bdi.8m")])
))
blues <- blues[order(blues$id, blues$place), ]
model <- bdi ~ drug + arm * month

by_nlme <- function(method) {
  tight <- glsControl(tolerance = 1e-10, msTol = 1e-12, opt = "optim", msMaxIter = 1000)
  fits <- list(
    cs = gls(model, blues, corCompSymm(form = ~ 1 | id), method = method),
    ar1 = gls(model, blues, corAR1(form = ~ place | id), method = method),
    `ar1+subject` = lme(model, blues, ~ 1 | id, corAR1(form = ~ place | id), method = method),
    un = gls(model, blues, corSymm(form = ~ place | id), varIdent(form = ~ 1 | month),
             method = method, control = tight)
  )
  lapply(fits, function(fit) list(
    deviance = -2 * c(logLik(fit)),
    params = unname(if (inherits(fit, "lme")) fixef(fit) else coef(fit)),
    se = unname(sqrt(diag(vcov(fit)))),
    scaled = unname(head(c(resid(fit, type = "normalized")), 12))
  ))
}

exactly <- lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-10),
                       check.conv.singular = "ignore")
by_lmer <- function(formula, data) lapply(c(reml = TRUE, ml = FALSE), function(reml) {
  fit <- lmer(formula, data, REML = reml, control = exactly)
  table <- unname(coef(summary(fit)))
  list(deviance = -2 * c(logLik(fit)), params = table[, 1], se = table[, 2], df = table[, 3],
       variances = as.data.frame(VarCorr(fit))$vcov, residual = unname(head(resid(fit), 12)))
})

intercepts <- lmer(bdi ~ drug + arm * month + (1 | id), blues, control = exactly)
means <- as.data.frame(emmeans(intercepts, ~ month * arm, lmer.df = "satterthwaite"))
interaction <- contest(intercepts, diag(11)[8:11, ])

# pbkrtest uses the expected information and SAS the observed; with complete data they are equal.
complete <- blues[blues$id %in% names(which(table(blues$id) == 5)), ]
balanced <- lmer(bdi ~ arm * month + (1 | id), complete, control = exactly)
joint <- contest(balanced, diag(10)[c(2, 7:10), ], ddf = "Kenward-Roger")

cat(jsonlite::toJSON(digits = NA, auto_unbox = TRUE, pretty = TRUE, list(
  nlme = list(reml = by_nlme("REML"), ml = by_nlme("ML")),
  lmer = list(
    blues = by_lmer(bdi ~ drug + arm * month + (1 | id), blues),
    sleep = by_lmer(Reaction ~ Days + (Days | Subject), read("sleepstudy")),
    bent = by_lmer(Reaction ~ Days + late + (Days + late | Subject),
                   transform(read("sleepstudy"), late = pmax(Days - 4, 0))[-(3:10), ]),
    pastes = by_lmer(strength ~ 1 + (1 | sample) + (1 | batch), read("Pastes")),
    pixel = by_lmer(pixel ~ day + I(day^2) + (day | Dog:Side) + (1 | Dog), read("Pixel"))
  ),
  means = list(estimate = means$emmean, se = means$SE, df = means$df),
  satterthwaite_f = unname(unlist(interaction[c("F value", "DenDF", "Pr(>F)")])),
  kenward_roger_f = unname(unlist(joint[c("F value", "DenDF", "Pr(>F)")]))
)))
