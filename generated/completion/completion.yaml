# Matrix completion: fills in the missing entries of a matrix of low rank.
version: 1
name: Completion
data:
  y: {type: dense, shape: [h, w]} # any finite number where an entry is missing
  seen: {type: dense, shape: [h, w]} # 1 for a known entry, 0 for a missing one
params:
  rank: 0.3 # larger values give a lower rank
variable: {shape: [h, w]}
objective:
  smooth:
    - {type: least_squares, target: y, weights: seen, reduce: sum}
  prox:
    - {type: nuclear, weight: rank}
