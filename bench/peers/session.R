# The R half of rsession.py.
arguments <- commandArgs(trailingOnly = TRUE)
place <- function(name) file.path(arguments[1], name)
numbers <- function(name) readBin(place(name), "double", file.size(place(name)) %/% 8)

# Fits once for each setting on standard input, saves the named parts of the model, and answers with the seconds of the fit.
serve <- function(fit, parts) {
  requests <- file("stdin", "r")
  while (length(request <- readLines(requests, 1)) > 0) {
    gc()
    began <- Sys.time()
    model <- suppressWarnings(fit(as.numeric(request)))
    seconds <- as.numeric(difftime(Sys.time(), began, units = "secs"))
    saved <- parts(model)
    for (name in names(saved)) writeBin(as.numeric(saved[[name]]), place(name))
    cat(seconds, "\n")
    flush(stdout())
  }
}
