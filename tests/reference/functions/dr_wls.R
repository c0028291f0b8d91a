# DR-WLS written from the plan with glm. It shares no code with the Python.
dr_wls <- function(d, outcome, arm, covariates, bounds = NULL, adherence = NULL,
                   inverse = FALSE, control = glm.control(epsilon = 1e-13, maxit = 200)) {
  d$y <- d[[outcome]]
  d$a <- d[[arm]]
  d$seen <- !is.na(d$y)
  for (name in covariates) d[[name]][is.na(d[[name]])] <- mean(d[[name]], na.rm = TRUE)
  chance <- function(response, terms, rows = d) {
    fit <- glm(reformulate(terms, response), binomial, rows, control = control)
    predict(fit, d, type = "response")
  }
  p_arm <- chance("a", covariates)
  p_seen <- if (all(d$seen)) 1 else chance("seen", c(covariates, "a"))
  w <- 1 / (ifelse(d$a == 1, p_arm, 1 - p_arm) * p_seen)
  target <- rep(1, nrow(d))
  if (!is.null(adherence)) {
    known <- d$a == 1 & !is.na(d[[adherence]])
    p <- chance(adherence, covariates, d[known, ])
    complier <- ifelse(known, d[[adherence]], 0)
    w <- w * ifelse(d$a == 1, complier, if (inverse) 1 / p else p)
    if (!inverse) target <- ifelse(known, complier, p)
  }
  d$w <- pmin(w, 20)
  span <- if (is.null(bounds)) 1 else diff(bounds)
  if (!is.null(bounds)) d$y <- (d$y - bounds[1]) / span
  family <- if (is.null(bounds)) gaussian else quasibinomial
  fit <- glm(reformulate(c(covariates, "a"), "y"), family, d[d$seen, ], weights = w, control = control)
  under <- function(value) predict(fit, transform(d, a = value), type = "response")
  span * weighted.mean(under(1) - under(0), target)
}
