data:
  A: {type: dense, shape: [nx, nx]}
  B: {type: sparse, shape: [nx, nu]}
  goal: {type: dense, shape: [T + 1, nx]}
  watched: {type: vector, shape: [k]}
sizes: {T: 30, nx: 12}
params: {effort: 0.1}
variables:
  x: [T + 1, nx]
  u: [T, nu]
  P: {shape: [nx, nx], symmetric: true}
  t: []
operators:
  D: {type: diff}
let:
  next: x[:-1] @ A.T + u @ B.T
  gains: [1, 2, 3]
minimize:
  - sum_squares((x - goal)[::2, watched]) / nx + effort * sum(norm(D(u), 1.5, axis=1))
  - gains @ huber(stack([t, trace(P), x[-1, 0]]), 2) - log_det(P)
subject_to:
  dynamics: x[1:] == next
  forces: -t <= reshape(u, [-1])[None, ::-1] <= 2**3
  stable: P - A.T @ P @ A >> eye(nx)
