# Cox's proportional hazards, with an l1 penalty.
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
  events: {type: vector, shape: [n]}
params: {l1: 0.01}
variable: {shape: [d]}
objective:
  smooth:
    - {type: cox, events: events, operator: A, target: b}
  prox:
    - {type: l1, weight: l1}
