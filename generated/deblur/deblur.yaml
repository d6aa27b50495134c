# Total variation deblurring of a grey image whose blur is known.
version: 1
name: Deblur
data:
  y: {type: dense, shape: [h, w]} # the blurred image, from 0 to 1
  k: {type: dense, shape: [kh, kw]} # the blur of one bright pixel; both sizes are odd
params:
  tv: 0.003 # raise it for more noise
variable: {shape: [h, w]}
operators:
  blur: {type: convolution, kernel: k} # takes the image as black outside
objective:
  smooth:
    - {type: least_squares, operator: blur, target: y, reduce: sum}
  prox:
    - {type: total_variation, weight: tv}
    - {type: box, lower: 0, upper: 1}
