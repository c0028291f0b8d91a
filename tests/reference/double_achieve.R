# Scores, covariates and times come from the raw files. Only the imputed values are sapbook's.
suppressMessages({library(lavaan); library(lmerTest)})
read <- function(name) read.csv(file.path(commandArgs(TRUE)[1], name), na.strings = "")
people <- read("participants.csv")
visits <- read("visits.csv")
imputed <- read("imputed.csv")
anniversary <- c(baseline = 0, year1 = 1, year2 = 2, year3 = 3)

seen <- subset(visits, mode == 1 & visit %in% names(anniversary))
tests <- with(seen, data.frame(delayed_word_recall, logical = logical_memory_1 + logical_memory_2,
  incidental_learning, a = -trails_a_seconds, b = -trails_b_seconds, digit_symbol, boston_naming,
  word_fluency, animal_naming, digit_span))
tests <- as.data.frame(scale(tests))
first <- seen$visit == "baseline"
bank <- parTable(cfa(paste("g =~", paste(names(tests), collapse = " + ")), tests[first, ],
  std.lv = TRUE, missing = "ml"))
bank <- bank[!(bank$lhs == "g" & bank$op != "=~"), ]
fixed <- with(bank, sprintf("%s %s (%.15g)*%s", lhs, sub("~1", "~", op), est,
  ifelse(op == "~1", "1", rhs)))
final <- lavaan(paste(c(fixed, "g ~~ g", "g ~ 1"), collapse = "\n"), tests, missing = "ml")
raw <- drop(lavPredict(final))
seen$score <- (raw - mean(raw[first])) / sd(raw[first])

level <- function(x) {
  commonest <- names(which.max(table(x)))
  factor(ifelse(is.na(x), if (sum(is.na(x)) >= 10) "unknown" else commonest, x))
}
ear <- function(side) rowMeans(people[paste0(side, "_", c(500, 1000, 2000, 4000))])
people <- transform(people, household = ifelse(is.na(household_id), participant_id, household_id),
  loss = level(pmin(ear("left"), ear("right")) >= 40), centre = factor(centre), sex = level(sex),
  education = level(education), apoe = level(apoe_e4_alleles > 0))

key <- c("participant_id", "visit")
rows <- merge(seen[c(key, "score")], imputed, all = TRUE)
rows <- merge(merge(rows, visits[c(key, "visit_date")], all.x = TRUE), people)
elapsed <- as.numeric(as.Date(rows$visit_date) - as.Date(rows$randomized)) / 365.25
rows$years <- ifelse(is.na(elapsed) | rows$visit == "baseline", anniversary[rows$visit], elapsed)

each <- do.call(rbind, lapply(grep("^imputation_", names(rows), value = TRUE), function(column) {
  rows$y <- ifelse(is.na(rows$score), rows[[column]], rows$score)
  fit <- suppressMessages(lmer(y ~ (arm + loss + source + centre + I(age - 77) + sex + education +
    apoe) * years + (1 | household) + (years | participant_id), rows,
    control = lmerControl(optCtrl = list(xtol_abs = 1e-9, ftol_abs = 1e-9))))
  contest1D(fit, 3 * (names(fixef(fit)) == "arm:years"))
}))
rubin <- mice::pool.scalar(each$Estimate, each$`Std. Error`^2, n = mean(each$df) + 1, k = 1)
half_width <- qt(0.975, rubin$df) * sqrt(rubin$t)
shown <- seen[seq(1, nrow(seen), 10), ]
cat(jsonlite::toJSON(list(
  scores = as.list(shown[c(key, "score")]),
  primary = list(estimate = rubin$qbar, ci_low = rubin$qbar - half_width,
    ci_high = rubin$qbar + half_width, n = length(unique(rows$participant_id)))
), digits = NA, auto_unbox = TRUE))
