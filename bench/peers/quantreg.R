# Quantile regression by the Frisch-Newton method (fn), or by that after preprocessing (pfn).
source("session.R")
suppressPackageStartupMessages(library(quantreg))
labels <- numbers("labels")
rows <- cbind(1, matrix(numbers("values"), length(labels)))
level <- numbers("level")
fit <- switch(arguments[2], fn = rq.fit.fnb, pfn = rq.fit.pfn)
set.seed(1) # pfn draws a subsample
serve(function(eps) fit(rows, labels, tau = level, eps = eps),
      function(model) list(x = model$coefficients[-1], intercept = model$coefficients[1]))
