# mice on the antidepressant trial: drug minus placebo at visit 7, adjusted for baseline.
suppressMessages(library(mice))
long <- read.csv(file.path(commandArgs(TRUE)[1], "antidepressant.csv"))
trial <- reshape(
  long[c("PATIENT", "THERAPY", "BASVAL", "VISIT", "CHANGE")],
  idvar = c("PATIENT", "THERAPY", "BASVAL"), timevar = "VISIT", direction = "wide"
)[-1]
trial$THERAPY <- factor(trial$THERAPY, c("PLACEBO", "DRUG"))
result <- lapply(c(pmm = "pmm", linear = "norm"), function(method) {
  imputed <- mice(trial, m = 300, maxit = 8, method = method, seed = 1, printFlag = FALSE)
  row <- pool(with(imputed, lm(CHANGE.7 ~ THERAPY + BASVAL)))$pooled[2, ]
  with(row, list(estimate = estimate, se = sqrt(t), between = b, m = m))
})
cat(jsonlite::toJSON(result, digits = NA, auto_unbox = TRUE, pretty = TRUE))
