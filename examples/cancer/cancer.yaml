# Which measurements of a biopsy tell a malignant tumour from a benign one?
# Logistic regression, with a penalty that leaves most of them out.
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
params: {l1: 0.01}
variables: {x: [d], c: []}
minimize: mean(logistic(-b * (A @ x + c))) + l1 * norm(x, 1)
