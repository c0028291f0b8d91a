# data: psych/bfi
suppressMessages(library(lavaan))
bfi <- read.csv(file.path(commandArgs(TRUE)[1], "bfi.csv"))
fiml <- function(model, data) {
  lavaan(model, data, missing = "ml", meanstructure = TRUE)
}
part <- function(fit, op, items) {
  table <- parameterEstimates(fit)
  table <- table[table$op == op, ]
  table$est[match(items, if (op == "=~") table$rhs else table$lhs)]
}
# Banked items take the values given; the others are free.
syntax <- function(items, bank = NULL) {
  fix <- function(name) ifelse(items %in% bank$items,
    sprintf("(%.15g)*", as.numeric(bank[[name]])[match(items, bank$items)]), "")
  paste(c(paste0("f =~ ", fix("loadings"), items), paste0(items, " ~ ", fix("intercepts"), "1"),
    paste0(items, " ~~ ", fix("residual_variances"), items),
    if (is.null(bank)) "f ~~ 1*f" else c("f ~~ f", "f ~ 1")), collapse = "\n")
}
describe <- function(fit, items, data) {
  shown <- sort(unique(c(1:20, which(!complete.cases(data[items])))))
  list(items = items, loadings = part(fit, "=~", items), intercepts = part(fit, "~1", items),
    residual_variances = part(fit, "~~", items), mean = part(fit, "~1", "f"),
    variance = part(fit, "~~", "f"), loglik = as.numeric(logLik(fit)),
    rows = shown - 1, scores = lavPredict(fit)[shown])
}
items <- c("N1", "N2", "N3", "N4", "N5", "E4")
men <- bfi[bfi$gender == 1, ]
women <- bfi[bfi$gender == 2, ]
fit <- fiml(syntax(items), men)
bank <- describe(fit, items, men)
linked <- c("N1", "N3", "C5", "E2")
cat(jsonlite::toJSON(list(
  calibration = bank,
  indices = as.list(fitMeasures(fit, c("chisq", "df", "cfi", "tli", "rmsea", "srmr"))),
  banked = describe(fiml(syntax(items, bank), women), items, women),
  linked = describe(fiml(syntax(linked, bank), women), linked, women)
), digits = NA, auto_unbox = TRUE))
