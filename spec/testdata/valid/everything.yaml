name: every_thing
precision: float32
data:
  A: {type: dense, shape: [n, d]}
  y: {type: vector, shape: [n]}
  on: {type: vector, shape: [d]}
  jumps: {type: vector, shape: [m]}
  Q: {type: sparse, shape: [d, d]}
  k: {type: dense, shape: [3, 3]}
  roads: {type: graph}
  tolls: {type: vector, shape: [e]}
  genes: {type: groups, shape: [g]}
  unused: {type: dense, shape: [1, 2, 3]}
params: {λ: 0.5, cap: .inf, step_size: 1_000}
sizes: {n: 60_000, d: 784}
variable: {shape: [d]}
operators:
  D: {type: diff, order: 2}
  M: A
  DM: [D, M]
  image: {type: reshape, shape: [28, 28]}
objective:
  smooth:
    - {type: logistic, operator: M, target: y, weights: y, reduce: sum}
    - {type: least_squares, operator: DM, target: λ, offset: 1}
    - {type: quadratic, matrix: Q}
    - {type: custom, func: myLoss, args: [1, λ, k]}
  prox:
    - {type: box, lower: on, upper: cap}
    - {type: equal, operator: D, value: jumps}
    - {type: l1, operator: {type: incidence, graph: roads}, weights: tolls}
    - {type: l1, operator: {type: stack, of: [[], D, [{type: select, indices: [0, 2]}, A]]}}
    - {type: total_variation, operator: [{type: convolution, kernel: k}, image]}
    - {type: group_l2, groups: genes, weights: tolls}
    - {type: group_l2, groups: {size: 10, overlap: 2}}
    - {type: group_l2, operator: image, groups: {axis: 1}}
    - {type: group_l2, groups: {grid: [14, 56]}}
    - {type: simplex, operator: {type: negate, of: Q}}
    - {type: custom, func: myProx}
method: {algorithm: destroy, nodes: 4, topology: roads, step: step_size, relaxation: 1.5}
stop: {tolerance: 1.0e-06, max_passes: 1e3, max_time: 2m}
