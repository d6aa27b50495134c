# Fits once for each threshold on standard input, and answers with the seconds. See glmnet.py.
suppressPackageStartupMessages(library(glmnet))
arguments <- commandArgs(trailingOnly = TRUE)
place <- function(name) file.path(arguments[1], name)
numbers <- function(name) readBin(place(name), "double", file.size(place(name)) %/% 8)

labels <- numbers("labels")
penalties <- numbers("penalties")
shape <- numbers("shape")
rows <- if (file.exists(place("starts"))) {
  sparseMatrix(i = numbers("places"), p = numbers("starts"), x = numbers("values"), dims = shape, index1 = FALSE)
} else {
  array(numbers("values"), shape)
}
if (file.exists(place("events"))) labels <- cbind(time = labels, status = numbers("events"))
offset <- if (file.exists(place("offset"))) numbers("offset")
tweedie <- quasi(link = "log", variance = list(
  name = "mu^1.5", varfun = function(mu) mu^1.5, validmu = function(mu) all(mu > 0),
  dev.resids = function(y, mu, wt) 4 * wt * (sqrt(y) - sqrt(mu))^2 / sqrt(mu),
  initialize = expression(n <- rep.int(1, nobs), mustart <- y + 0.1 * (y == 0))))
family <- switch(arguments[2], gamma = Gamma(link = "log"), tweedie = tweedie, arguments[2])
form <- if (shape[1] > shape[2]) "covariance" else "naive"
glmnet.control(fdev = 0, devmax = 1) # never cut a path short

requests <- file("stdin", "r")
while (length(request <- readLines(requests, 1)) > 0) {
  gc()
  glmnet.control(epsnr = max(as.numeric(request), 1e-12)) # of the Newton steps for a family that is not built in
  began <- Sys.time()
  model <- suppressWarnings(glmnet(rows, labels, family = family, offset = offset, lambda = penalties, thresh = as.numeric(request),
                                   standardize = FALSE, intercept = as.logical(arguments[3]), type.gaussian = form, maxit = 1e8))
  seconds <- as.numeric(difftime(Sys.time(), began, units = "secs"))
  writeBin(as.vector(as.matrix(model$beta)), place("x"))
  writeBin(as.numeric(model$a0), place("intercepts"))
  cat(seconds, "\n")
  flush(stdout())
}
