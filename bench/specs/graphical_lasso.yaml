# A sparse inverse of the covariance S.
data:
  S: {type: dense, shape: [d, d]}
params: {l1: 0.1}
variables:
  x: {shape: [d, d], symmetric: true}
minimize: sum(S * x) - log_det(x) + l1 * sum(abs(x - diag(diag(x))))
