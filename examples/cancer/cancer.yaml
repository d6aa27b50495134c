# Which measurements of a biopsy tell a malignant tumour from a benign one?
# Logistic regression, with a penalty that leaves most of them out.
version: 1
name: Cancer
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
params:
  l1: 0.01
variable: {shape: [d], intercept: true}
objective:
  smooth:
    - {type: logistic, operator: A, target: b}
  prox:
    - {type: l1, weight: l1}
