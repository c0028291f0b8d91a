# data: ordinal/wine
# data: HSAUR/respiratory
# data: HSAUR/schizophrenia2
suppressMessages({library(ordinal); library(lme4)})
folder <- commandArgs(TRUE)[1]
read <- function(name) read.csv(file.path(folder, paste0(name, ".csv")), stringsAsFactors = TRUE)

wine <- clmm(ordered(rating) ~ temp * contact + (1 | judge), data = read("wine"), nAGQ = 25)
binary <- function(formula, data, nodes) {
  control <- glmerControl(optimizer = "bobyqa", tolPwrss = 1e-12)
  fit <- glmer(formula, data, binomial, control, nAGQ = nodes)
  list(params = unname(fixef(fit)), se = unname(sqrt(diag(as.matrix(vcov(fit))))),
       sd = unname(getME(fit, "theta")), loglik = c(logLik(fit)))
}

cat(jsonlite::toJSON(digits = NA, auto_unbox = TRUE, pretty = TRUE, list(
  wine = list(params = unname(wine$beta), se = unname(sqrt(diag(vcov(wine)))[5:7]),
              thresholds = unname(wine$alpha), sd = c(wine$ST$judge), loglik = wine$logLik),
  respiratory = binary(status == "good" ~ treatment + month + (1 | subject), read("respiratory"), 25),
  schizophrenia = binary(disorder == "present" ~ onset * month + (1 | subject),
                         subset(read("schizophrenia2"), disorder != ""), 50)
)))
