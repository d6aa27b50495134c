# The graphical lasso, with no penalty on the diagonal.
source("session.R")
library(glasso)
covariance <- matrix(numbers("covariance"), numbers("size"))
l1 <- numbers("l1")
serve(function(threshold) glasso(covariance, l1, thr = threshold, penalize.diagonal = FALSE),
      function(model) list(x = (model$wi + t(model$wi)) / 2))
