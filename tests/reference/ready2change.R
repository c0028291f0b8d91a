# The simulated lock, from its items to the plan's models. Nothing is taken from sapbook's scoring.
suppressMessages({library(nlme); library(ordinal)})
folder <- commandArgs(TRUE)[1]
people <- read.csv(file.path(folder, "participants.csv"))
visits <- merge(read.csv(file.path(folder, "visits.csv")), people)

items <- visits[startsWith(names(visits), "aud_")]
visits$y <- ifelse(rowSums(!is.na(items)) >= 5, rowMeans(items, na.rm = TRUE) / 4 * 40, NA)
visits$y <- round(visits$y, 10)
followed <- unique(visits$participant_id[visits$visit != "baseline"])
audit <- subset(visits, !is.na(y))
audit$visit <- factor(audit$visit, c("baseline", "3m", "6m", "12m"))
audit$place <- as.integer(audit$visit)
audit <- audit[order(audit$participant_id, audit$place), ]

unstructured <- function(formula, data) gls(
  formula, data, corSymm(form = ~ place | participant_id), varIdent(form = ~ 1 | visit),
  na.action = na.omit
)
term <- function(fit, name) unname(summary(fit)$tTable[name, 1:2])
fits <- list(
  cs = lme(y ~ arm * visit, audit, ~ 1 | participant_id),
  `ar1+subject` = lme(y ~ arm * visit, audit, ~ 1 | participant_id,
                      corAR1(form = ~ place | participant_id)),
  un = unstructured(y ~ arm * visit, audit)
)
per_protocol <- subset(audit, participant_id %in% followed & (arm == 0 | sessions >= 1))
by_cannabis <- unstructured(y ~ arm * visit * su_cnb_yn_fix, audit)

risky_from <- ifelse(audit$gndr %in% 1, 8, 7)
audit$category <- ordered((audit$y >= risky_from) + (audit$y >= 16) + (audit$y >= 20))
categories <- clmm(category ~ arm * visit + (1 | participant_id), data = audit, nAGQ = 15,
                   Hess = FALSE)

cat(jsonlite::toJSON(digits = NA, auto_unbox = TRUE, pretty = TRUE, list(
  deviance = lapply(fits, function(fit) -2 * c(logLik(fit))),
  primary = term(fits$un, "arm:visit3m"),
  at_12_months = term(fits$un, "arm:visit12m"),
  per_protocol = term(unstructured(y ~ arm * visit, per_protocol), "arm:visit3m"),
  n_per_protocol = length(unique(per_protocol$participant_id)),
  per_session = term(unstructured(y ~ (arm + sessions) * visit, audit), "sessions:visit3m"),
  without_cannabis = term(by_cannabis, "arm:visit3m"),
  cannabis_t = summary(by_cannabis)$tTable["arm:visit3m:su_cnb_yn_fix", "t-value"],
  ordinal = unname(categories$beta["arm:visit3m"])
)))
