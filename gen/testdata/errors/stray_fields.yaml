data:
  y: {type: vector, shape: [n]}
variable: {shape: [n]}
objective:
  smooth: [{type: least_squares, target: y, reduce: sum}]
  prox: [{type: l1, operator: {type: diff, order: 2}}]
method: {algorithm: pd3o, rank: 3, blocks: swept}
