# Logistic regression for more than two classes, with a ridge penalty.
version: 1
name: Multinomial
data:
  A: {type: dense, shape: [n, d]} # a row for each sample; write sparse for data that is mostly zeros
  b: {type: vector, shape: [n]} # any value for each class
params:
  l2: 0.001 # larger values give smaller coefficients
# A column of x, and an intercept, for each class in sorted order. Change 3 to your number of classes.
variable: {shape: [d, 3], intercept: true}
objective:
  smooth:
    - {type: multinomial, operator: A, target: b}
    - {type: squared_l2, weight: l2}
