# The hearing-aid trial's main results, from the simulated lock's own files and with none of our code.
suppressMessages({library(lmerTest); library(mice); library(glmnet)})
read <- function(name) read.csv(file.path(commandArgs(TRUE)[1], paste0(name, ".csv")), na.strings = "")
people <- read("participants")
visits <- read("visits")
at <- function(table, key, value) {
  rows <- table[table[[key]] == value, ]
  rows[match(people$participant_id, rows$participant_id), ]
}
base <- at(visits, "visit", "base"); three <- at(visits, "visit", "3m"); six <- at(visits, "visit", "6m")
numbers <- function(table) suppressWarnings(sapply(table, as.numeric))
mean_of <- function(points) replace(rowMeans(points, na.rm = TRUE), rowSums(!is.na(points)) == 0, NA)

aphab <- function(form) {
  codes <- numbers(form[paste0("aphab", 1:24)])
  reversed <- c(1, 9, 11, 16, 19, 21)
  codes[, reversed] <- 8 - codes[, reversed]
  mean_of(matrix(c(99, 87, 75, 50, 25, 12, 1)[codes], ncol = 24)[, -c(3, 8, 13, 17, 20, 22)])
}
ssq <- function(form) {
  items <- grep("^ssq_pt._[0-9]+$", names(form), value = TRUE)
  sliders <- numbers(form[items])
  sliders[which(sliders == 50 & form[paste0(items, "_na")] == 1)] <- NA
  mean_of(sliders)
}
sadl <- function(form) {
  codes <- numbers(form[paste0("sadl", 1:15)])
  codes[, c(2, 4, 7, 13)] <- 8 - codes[, c(2, 4, 7, 13)]
  mean_of(codes)
}
rating <- function(happens, code) ifelse(happens == 1 & code > 0, (code - 1) * 25, NA)
audiograms <- read("audiograms")
ear_average <- function(ear) {
  columns <- paste0("audio_", ear, "_", c(500, 1000, 2000, 4000))
  first <- as.matrix(at(audiograms, "audiogram", "baseline")[columns])
  earlier <- as.matrix(at(audiograms, "audiogram", "screening")[columns])
  untested <- is.na(first) | trimws(first) %in% c("DNT", "NA")
  first[untested] <- earlier[untested]
  rowMeans(numbers(as.data.frame(first)))
}
aids <- function(choice) unname(c(None = 0, Left = 1, Right = 1, Both = 2)[choice])
one_or_two <- function(count) factor(count, 2:1, c("Bilateral", "Unilateral"))

d <- data.frame(
  participant_id = people$participant_id, arm = one_or_two(people$assign),
  site = factor(people$which_site, 2:1), baseline = aphab(base), change = aphab(three) - aphab(base),
  change_6m = aphab(six) - aphab(base), ssq_change = ssq(three) - ssq(base), sadl = sadl(three),
  help = mean_of(sapply(1:4, function(s) rating(three[[sprintf("ghaba%da_v1", s)]], three[[sprintf("ghaba%dd_v1", s)]]))),
  pta = pmin(ear_average("r"), ear_average("l")), choice_3m = one_or_two(aids(people$ha_config_3m)),
  choice_6m = one_or_two(aids(people$ha_final_choice_6m)), switched = aids(people$ha_config_3m) != people$assign
)
stated <- people$income[people$income != 999]
cut <- which.min(sapply(0:7, function(top) abs(mean(stated <= top) - 0.5))) - 1
d$income <- factor(ifelse(people$income == 999, 3, 1 + (people$income > cut)))
responds <- function(change, drop) ifelse(d$baseline + 1e-9 >= drop, !is.na(change) & change <= -drop + 1e-9, NA)

linear <- function(fit) {
  list(estimate = coef(fit)[[2]], ci_low = confint(fit)[2, 1], ci_high = confint(fit)[2, 2],
       p_value = coef(summary(fit))[2, 4], n = nobs(fit))
}
logit <- function(formula) glm(formula, binomial, d, control = list(epsilon = 1e-14))
odds <- function(fit) {
  limits <- exp(confint.default(fit)[2, ])
  list(estimate = exp(coef(fit)[[2]]), ci_low = limits[[1]], ci_high = limits[[2]],
       p_value = coef(summary(fit))[2, 4], n = nobs(fit))
}
joint_wald <- function(fit) {
  terms <- grep(":", names(coef(fit)))
  b <- coef(fit)[terms]
  list(p_value = pchisq(drop(b %*% solve(vcov(fit)[terms, terms], b)), length(terms), lower.tail = FALSE))
}
both_tests <- function(y, group) list(t = t.test(y ~ group)$p.value, kruskal = kruskal.test(round(y, 9) ~ group)$p.value)

surveys <- merge(read("ema"), d)
late <- as.integer(gsub("[^0-9]", "", surveys$event)) >= 8
answer <- function(name) ifelse(surveys$site == 2, surveys[[name]], surveys[[paste0(name, "_v2")]])
difficulty <- do.call(rbind, lapply(1:4, function(s) data.frame(
  surveys[c("participant_id", "site", "arm", "choice_3m")], late,
  y = rating(answer(sprintf("ghaba%da", s)), answer(sprintf("ghaba%de", s)))
)))
ema <- function(rows, group) {
  rows$group <- rows[[group]]
  row <- coef(summary(lmer(y ~ group + site + (1 | participant_id), rows)))[2, ]
  each <- aggregate(y ~ participant_id + group, rows, mean)
  list(model = list(estimate = row[[1]], se = row[[2]], df = row[[3]]), means = as.list(tapply(each$y, each$group, mean)))
}

set.seed(1)
imputed <- mice(
  d[c("arm", "site", "income", "baseline", "change")], m = 500, maxit = 1, printFlag = FALSE, method = "norm",
  formulas = list(baseline = baseline ~ arm + site + income, change = change ~ arm * (site + income + baseline))
)
pooled <- summary(pool(with(imputed, lm(change ~ arm + site))))[2, ]

covariates <- with(people, cbind(
  age_base = as.numeric(as.Date(ifelse(is.na(apha_base_date), date_moca, apha_base_date)) - as.Date(dob)) / 365.25,
  male = gender == 1, other = gender == 3, pta_better = d$pta,
  hhie_total_base = rowSums(base[paste0("hhie", 1:25)]), aphab_global_base = d$baseline,
  aphab_av_base = mean_of(matrix(c(99, 87, 75, 50, 25, 12, 1)[numbers(base[paste0("aphab", c(3, 8, 13, 17, 20, 22))])], ncol = 6)),
  binaural_both_base, rea_free = dichotic_free_r_base - dichotic_free_l_base,
  rea_direct = dichotic_r_base - dichotic_l_base, cognitive_effect_le = dichotic_l_base - dichotic_free_l_base,
  cognitive_effect_re = dichotic_r_base - dichotic_free_r_base,
  warrm_recall_base = 5 * rowSums(base[paste0("warrm_recall", 2:6)]),
  total_moca = pmin(30, rowSums(people[paste0("moca", 1:31)]))
))
kept <- complete.cases(covariates, d$choice_6m)
x <- scale(covariates[kept, ])
lasso <- glmnet(x, d$choice_6m[kept], "binomial", lambda = 4 / sum(kept), standardize = FALSE, thresh = 1e-16)
slopes <- coef(lasso)[-1, 1] / attr(x, "scaled:scale")

cat(jsonlite::toJSON(list(
  primary = linear(lm(change ~ arm + site, d)),
  income_interaction = list(p_value = anova(lm(change ~ site + arm * income, d))["arm:income", "Pr(>F)"]),
  moderate_subgroup = linear(lm(change ~ arm * (pta <= 40) + site, d))[1:4],
  response_25 = odds(logit(responds(change, 25) ~ arm + site)),
  response_15 = odds(logit(responds(change, 15) ~ arm + site)),
  response_income_interaction = joint_wald(logit(responds(change, 25) ~ site + arm * income)),
  switching = odds(logit(switched ~ arm)),
  choice = odds(logit(choice_6m ~ arm)),
  tests_3m = list(
    ssq_change = both_tests(d$ssq_change, d$arm), sadl_global_3m = both_tests(d$sadl, d$arm),
    ghabp_q4_4block_3m = both_tests(d$help, d$arm)
  ),
  response_6m = list(p_value = chisq.test(responds(d$change_6m, 15), d$choice_6m, correct = FALSE)$p.value),
  ema = list("0-3 Months" = ema(difficulty[!difficulty$late, ], "arm"), "3-6 Months" = ema(difficulty[difficulty$late, ], "choice_3m")),
  imputed = list(estimate = pooled$estimate, se = pooled$std.error),
  lasso = as.list(slopes[slopes != 0])
), auto_unbox = TRUE, digits = NA, pretty = TRUE))
