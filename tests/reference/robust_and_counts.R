# data: HSAUR/BtheB
# data: MASS/birthwt
read <- function(name) read.csv(file.path(commandArgs(TRUE)[1], paste0(name, ".csv")))
first_two <- function(fit, term) as.list(setNames(
  unlist(coef(summary(fit))[term, 1:2]), c("estimate", "se")
))
births <- read("birthwt")
huber <- MASS::rlm(bwt ~ smoke + lwt + factor(race), births, acc = 1e-12, maxit = 200)

trial <- read("BtheB")
long <- reshape(trial, varying = grep("^bdi", names(trial)), v.names = "bdi", direction = "long")
long <- na.omit(long[order(long$id, long$time), ])
gee <- geepack::geeglm(
  bdi ~ drug + treatment * factor(time), data = long, id = id, corstr = "exchangeable",
  control = geepack::geese.control(epsilon = 1e-12, maxit = 100)
)

counts <- function(rows) suppressWarnings(
  glm(ptl ~ smoke + age + factor(race), poisson, rows, control = list(epsilon = 1e-13, maxit = 100))
)
whole <- counts(births)
exact <- function(events) with(
  poisson.test(events, c(74, 115)),
  list(estimate = unname(estimate), ci_low = conf.int[1], ci_high = conf.int[2], p_value = p.value)
)
cat(jsonlite::toJSON(list(
  huber = first_two(huber, "smoke"),
  gee = c(first_two(gee, "treatmentTAU:factor(time)5"), correlation = unname(gee$geese$alpha)),
  poisson = c(
    first_two(whole, "smoke"), dispersion = sum(resid(whole, "pearson")^2) / whole$df.residual
  ),
  empty_stratum = first_two(counts(transform(births, ptl = ptl * (race != 1))), "smoke"),
  exact = exact(with(births, c(sum(ptl[smoke == 1]), sum(ptl[smoke == 0])))),
  exact_none = exact(with(births, c(0, sum(ptl[smoke == 0]))))
), digits = NA, auto_unbox = TRUE, pretty = TRUE))
