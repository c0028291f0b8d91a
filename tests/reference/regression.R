# Linear and logistic regression, descriptive statistics and t-test sample sizes.
# data: MASS/birthwt
# data: mediation/jobs
folder <- commandArgs(TRUE)
births <- read.csv(file.path(folder, "birthwt.csv"))
jobs <- read.csv(file.path(folder, "jobs.csv"))
births$race <- factor(births$race, labels = c("White", "Black", "Other"))

linear <- lm(bwt ~ age + smoke * race, births)
logistic <- glm(low ~ age + smoke * race, binomial, births, control = list(epsilon = 1e-14))
interaction <- 6:7
b <- coef(logistic)[interaction]
chi_square <- c(b %*% solve(vcov(logistic)[interaction, interaction], b))
in_black <- c(0, 0, 1, 0, 0, 1, 0)

summary_of <- function(x) c(mean(x), sd(x), quantile(x, 0:4 / 4, type = 2))
cat(jsonlite::toJSON(list(
  linear = unname(cbind(coef(linear), confint(linear), coef(summary(linear))[, 4])),
  logistic = unname(cbind(exp(cbind(coef(logistic), confint.default(logistic))), coef(summary(logistic))[, 4])),
  f_test = unlist(anova(update(linear, . ~ . - smoke:race), linear)[2, c("F", "Pr(>F)")], use.names = FALSE),
  wald_test = c(chi_square, pchisq(chi_square, 2, lower.tail = FALSE)),
  smoking_in_black = c(in_black %*% coef(linear), sqrt(in_black %*% vcov(linear) %*% in_black)),
  age_by_arm = lapply(split(jobs$age, jobs$treat), function(x) unname(summary_of(x))),
  married_percent = as.list(100 * prop.table(table(jobs$marital, jobs$treat), 2)["married", ]),
  power = power.t.test(60, 0.6, strict = TRUE)$power
), digits = NA, auto_unbox = TRUE, pretty = TRUE), "\n")
