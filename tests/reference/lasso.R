# data: MASS/birthwt
suppressMessages(library(glmnet))
births <- read.csv(file.path(commandArgs(TRUE)[1], "birthwt.csv"))
x <- scale(births[c("age", "lwt", "smoke", "ptl", "ht", "ui", "ftv")])
y <- births$low
n <- length(y)
penalties <- max(abs(crossprod(x, y - mean(y)))) * 10^seq(0, -4, length.out = 100)
search <- cv.glmnet(
  x, y, family = "binomial", lambda = penalties / n, foldid = (seq_len(n) - 1) %% 10 + 1,
  standardize = FALSE, thresh = 1e-16
)
shown <- c(5, 20, 60)
cat(jsonlite::toJSON(list(
  best = search$lambda.min * n, deviance = search$cvm, penalties = penalties[shown],
  coefficients = t(unname(as.matrix(coef(search$glmnet.fit)[, shown])))
), auto_unbox = TRUE, digits = NA))
