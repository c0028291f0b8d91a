# data: HSAUR/BtheB
# data: MASS/birthwt
# mice on real trial dropout (numbers), and on values that we blank by rule (categories).
suppressMessages(library(mice))
folder <- commandArgs(TRUE)[1]
m <- 200
pooled <- function(fits, term) {
  row <- pool(fits)$pooled
  with(row[row$term == term, ], list(estimate = estimate, se = sqrt(t), between = b, m = m))
}

trial <- read.csv(file.path(folder, "BtheB.csv"), stringsAsFactors = TRUE)
trial <- trial[c("treatment", "drug", "bdi.pre", "bdi.2m", "bdi.4m", "bdi.8m")]
trial$treatment <- relevel(trial$treatment, "TAU")
numbers <- lapply(c(pmm = "pmm", linear = "norm"), function(method) {
  imputed <- mice(trial, m = m, maxit = 10, method = method, seed = 1, printFlag = FALSE)
  pooled(with(imputed, lm(bdi.8m ~ treatment + bdi.pre)), "treatmentBtheB")
})

births <- read.csv(file.path(folder, "birthwt.csv"))[c("bwt", "lwt", "race", "smoke")]
births$race <- factor(replace(births$race, seq(1, 189, 5), NA))
births$smoke <- factor(replace(births$smoke, seq(2, 189, 4), NA))
# Discriminant analysis has the multinomial model's form, and needs no package beyond MASS.
methods <- c("", "", "lda", "logreg")
imputed <- mice(births, m = m, maxit = 4, method = methods, seed = 1, printFlag = FALSE)
fits <- with(imputed, lm(bwt ~ lwt + race + smoke))

cat(jsonlite::toJSON(
  c(numbers, list(logistic = pooled(fits, "smoke1"), multinomial = pooled(fits, "race3"))),
  digits = NA, auto_unbox = TRUE, pretty = TRUE
))
