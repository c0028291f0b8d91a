# DR-WLS on JOBS II, whole and with values removed, and boot.ci's BCa limits.
# data: mediation/jobs
source("functions/dr_wls.R")
jobs <- read.csv(file.path(commandArgs(TRUE), "jobs.csv"))
jobs$change <- jobs$depress2 - jobs$depress1
covariates <- c("depress1", "age", "econ_hard")

row <- seq_len(nrow(jobs))
holed <- jobs
holed$change[row %% 7 == 0 | (jobs$depress1 > 2.5 & row %% 2 == 0)] <- NA
holed$age[row %% 11 == 0] <- NA
holed$econ_hard[row %% 13 == 0] <- NA
holed$comply[row %% 17 == 0] <- NA
# Nearly all of the most depressed are lost, so that some weights reach the cap.
capped <- jobs
capped$change[jobs$depress1 > 1.7 & row %% 25 != 0] <- NA
# No control is lost: the missingness model is separated.
separated <- jobs
separated$change[jobs$treat == 1 & row %% 5 == 0] <- NA

fit <- function(d, ...) suppressWarnings(dr_wls(d, "change", "treat", covariates, ...))
estimates <- lapply(list(whole = jobs, holed = holed, capped = capped, separated = separated), function(d) list(
  bounded = fit(d, c(-4, 4)),
  linear = fit(d),
  principal_score = fit(d, c(-4, 4), "comply"),
  inverse = fit(d, c(-4, 4), "comply", inverse = TRUE)
))

few <- holed[1:120, ]
set.seed(1)
statistic <- function(d, i) fit(d[i, ], c(-4, 4))
replicates <- boot::boot(few, statistic, R = 499)
left_out <- sapply(1:120, function(i) statistic(few, -i))
influence <- 119 * (mean(left_out) - left_out)
limits <- function(level) boot::boot.ci(replicates, level, "bca", L = influence)$bca[4:5]

cat(jsonlite::toJSON(list(
  estimates = estimates,
  bootstrap = list(
    estimate = replicates$t0, replicates = c(replicates$t), influence = influence,
    first_counts = boot::boot.array(replicates)[1:10, ],
    limits = list("0.95" = limits(0.95), "0.8" = limits(0.8))
  )
), digits = NA, auto_unbox = TRUE), "\n")
