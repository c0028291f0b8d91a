# HEARS's primary result from the sample lock's raw files. It shares no code with the Python.
source("functions/dr_wls.R")
folder <- commandArgs(TRUE)
people <- read.csv(file.path(folder, "participants.csv"))
visits <- read.csv(file.path(folder, "visits.csv"))

visits$hhie <- rowSums(visits[paste0("hhie_", 1:10)])
score_at <- function(visit) {
  rows <- visits[visits$visit == visit & !is.na(visits$hhie), ]
  rows <- rows[order(rows$mode), ] # in person (1) before phone (2)
  rows$hhie[match(people$participant_id, rows$participant_id)]
}
ear <- function(side) rowMeans(people[paste0(side, "_", c(500, 1000, 2000, 4000))])
d <- data.frame(arm = people$arm, age = people$age, pta = pmin(ear("right"), ear("left")), base = score_at("base"))
d$change <- score_at("3m") - d$base

statistic <- function(d, i) {
  suppressWarnings(dr_wls(d[i, ], "change", "arm", c("base", "age", "pta"), c(-40, 40)))
}
set.seed(1)
replicates <- boot::boot(d, statistic, R = 10000)
left_out <- sapply(seq_len(nrow(d)), function(i) statistic(d, -i))
limits <- boot::boot.ci(replicates, type = "bca", L = mean(left_out) - left_out)$bca[4:5]
cat(jsonlite::toJSON(list(
  estimate = replicates$t0, ci_low = limits[1], ci_high = limits[2], se = sd(replicates$t),
  n = nrow(d), n_observed = sum(!is.na(d$change))
), digits = NA, auto_unbox = TRUE, pretty = TRUE), "\n")
