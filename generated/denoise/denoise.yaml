# Total variation denoising of a grey image, which flattens noise and keeps
# edges. For colour, give y and the variable the shape [h, w, 3], and add
# axes: [0, 1] to total_variation.
version: 1
name: Denoise
data:
  y: {type: dense, shape: [h, w]} # the noisy image
params:
  tv: 0.1 # about the noise's standard deviation; larger values flatten more
variable: {shape: [h, w]}
objective:
  smooth:
    - {type: least_squares, target: y, reduce: sum}
  prox:
    - {type: total_variation, weight: tv}
