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
form <- if (shape[1] > shape[2]) "covariance" else "naive"
glmnet.control(fdev = 0, devmax = 1) # never cut a path short

requests <- file("stdin", "r")
while (length(request <- readLines(requests, 1)) > 0) {
  gc()
  began <- Sys.time()
  model <- glmnet(rows, labels, family = arguments[2], lambda = penalties, thresh = as.numeric(request),
                  standardize = FALSE, intercept = FALSE, type.gaussian = form, maxit = 1e8)
  seconds <- as.numeric(difftime(Sys.time(), began, units = "secs"))
  writeBin(as.vector(as.matrix(model$beta)), place("x"))
  cat(seconds, "\n")
  flush(stdout())
}
