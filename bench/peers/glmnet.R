# A path of glmnet. See glmnet.py.
source("session.R")
suppressPackageStartupMessages(library(glmnet))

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

serve(function(threshold) {
  glmnet.control(epsnr = max(threshold, 1e-12)) # of the Newton steps for a family that is not built in
  glmnet(rows, labels, family = family, offset = offset, lambda = penalties, thresh = threshold,
         standardize = FALSE, intercept = as.logical(arguments[3]), type.gaussian = form, maxit = 1e8)
}, function(model) list(x = as.matrix(model$beta), intercepts = model$a0))
