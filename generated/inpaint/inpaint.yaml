# Fills the holes of a noisy image, by splitting that finds its own steps.
version: 1
name: Inpaint
data:
  y: {type: dense, shape: [h, w]} # from 0 to 1; any finite value in the holes
  seen: {type: dense, shape: [h, w]} # 1 for a pixel that is known, 0 for a hole
params:
  tv: 0.05 # larger values give flatter regions
variable: {shape: [h, w]}
objective:
  smooth:
    - {type: least_squares, target: y, weights: seen, reduce: sum}
  prox:
    - {type: total_variation, weight: tv}
    - {type: box, lower: 0, upper: 1}
method: {algorithm: dys, scaling: auto}
