# A matrix of low rank from those of its entries that were seen.
data:
  y: {type: dense, shape: [h, w]}
  seen: {type: dense, shape: [h, w]}
params: {nuclear: 1}
variable: {shape: [h, w]}
objective:
  smooth:
    - {type: least_squares, target: y, weights: seen, reduce: sum}
  prox:
    - {type: nuclear, weight: nuclear}
