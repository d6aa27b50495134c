# Total variation denoising of a grey picture.
data:
  y: {type: dense, shape: [h, w]}
params: {tv: 0.08}
variable: {shape: [h, w]}
objective:
  smooth:
    - {type: least_squares, target: y, reduce: sum}
  prox:
    - {type: total_variation, weight: tv}
