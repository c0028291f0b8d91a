# Each imputation's regression, and what mice::pool makes of them.
suppressMessages(library(mice))
fits <- with(mice(nhanes, m = 7, seed = 1, printFlag = FALSE), lm(chl ~ age + bmi))
each <- as.data.frame(summary(fits))
pooled <- function(dfcom) {
  result <- pool(fits, dfcom = dfcom)
  limits <- summary(result, conf.int = TRUE)
  with(result$pooled, data.frame(
    term, estimate, se = sqrt(t), df, within_variance = ubar, between_variance = b, fmi,
    p_value = limits$p.value, ci_low = limits[["2.5 %"]], ci_high = limits[["97.5 %"]]
  ))
}
cat(jsonlite::toJSON(list(
  each = each[c("term", "estimate", "std.error")],
  small_sample = pooled(22),
  large_sample = pooled(Inf),
  identical = pool.scalar(rep(2, 5), rep(0.25, 5), n = 30, k = 2)[c("df", "fmi")]
), digits = NA, auto_unbox = TRUE, pretty = TRUE))
