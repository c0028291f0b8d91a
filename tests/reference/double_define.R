# DEFINE's populations and tests, from the items of the simulated lock, sharing no code with ours.
suppressMessages({library(lmerTest); library(lubridate)})
read <- function(name) read.csv(file.path(commandArgs(TRUE)[1], paste0(name, ".csv")), na.strings = "")
people <- read("participants"); visits <- read("visits"); events <- read("adverse_events")

items <- visits[paste0("tfi_", 1:25)]
items[c(1, 3)] <- items[c(1, 3)] / 10
score <- function(which, least) {
  ifelse(rowSums(!is.na(items[which])) >= least, 10 * rowMeans(items[which], na.rm = TRUE), NA)
}
visits$tfi <- score(1:25, 19)
visits$tfi_sleep <- score(10:12, 2)
visits$tfi_quality <- score(19:22, 3)
tfi_at <- function(code) with(visits[visits$visit == code, ], tfi[match(people$participant_id, participant_id)])
months_on <- function(k) as.Date(people$randomized_date) %m+% months(k)
in_time <- as.Date(events$reported_date) <= months_on(3)[match(events$participant_id, people$participant_id)]
people <- transform(
  people,
  change = tfi_at("t3") - tfi_at("t0"),
  age_group = cut(age, c(0, 40, 60, Inf)),
  band = droplevels(cut(pta, c(-Inf, 15, 25, 40, 55, 70, 90, Inf))),
  events = as.vector(table(factor(events$participant_id[in_time], participant_id))),
  completed = !is.na(last_contact_date) & as.Date(last_contact_date) <= months_on(3)
)
itt <- people[people$participant_id %in% visits$participant_id[visits$visit == "t0"], ]
pp <- subset(itt, !is.na(change) & ifelse(arm == "IG", app_minutes >= 60, sessions >= 1))

welch <- function(rows) with(
  t.test(rows$change[rows$arm == "IG"], rows$change[rows$arm == "CG"]),
  list(estimate = estimate[[1]] - estimate[[2]], ci_low = conf.int[1], ci_high = conf.int[2], p_value = p.value, n = sum(!is.na(rows$change)))
)
row <- function(fit, term, scale = identity) {
  found <- coef(summary(fit))[term, ]
  list(estimate = scale(found[[1]]), se = found[[2]], p_value = found[[length(found)]])
}
mixed <- function(formula, rows, term) row(lmer(formula, merge(visits, rows)), term)
cat(jsonlite::toJSON(list(
  primary = welch(itt),
  per_protocol = welch(pp),
  superiority = row(lm(change ~ arm + age_group + sex + band, itt), "armIG"),
  sleep = mixed(tfi_sleep ~ arm * visit + age_group + sex + band + (1 | participant_id), itt, "armIG:visitt3"),
  sleep_as_written = mixed(tfi_sleep ~ arm + age_group + sex + band + (1 | participant_id), itt, "armIG"),
  quality_per_protocol = mixed(tfi_quality ~ arm * visit + age_group + sex + band + (1 | participant_id), pp, "armIG:visitt3"),
  events = row(glm(events ~ arm + age_group + sex + band, poisson, itt, control = list(epsilon = 1e-12, maxit = 100)), "armIG", exp),
  completion = list(p_value = chisq.test(itt$arm, itt$completed, correct = FALSE)$p.value)
), digits = NA, auto_unbox = TRUE, pretty = TRUE))
