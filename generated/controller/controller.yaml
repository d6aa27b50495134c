# A model-predictive controller of a linear system, with limits on inputs and states.
# At each tick, call UpdateNow with the measured state, solve, and apply the first input.
version: 1
name: Controller
data:
  A: {type: dense, shape: [states, states]} # the next state is A x + B u
  B: {type: dense, shape: [states, inputs]}
  now: {type: vector, shape: [states]}
  cost: {type: vector, shape: [states]} # of each state's square
  limit: {type: vector, shape: [states]} # on each state's magnitude; may be infinite
sizes: {T: 20}
params:
  effort: 0.1 # larger values give gentler inputs
  force: 1 # the limit on an input's magnitude
variables:
  x: [T + 1, states]
  u: [T, inputs]
minimize: sum(cost * x**2) + effort * sum_squares(u)
subject_to:
  start: x[0] == now
  dynamics: x[1:] == x[:-1] @ A.T + u @ B.T
  forces: abs(u) <= force
  room: abs(x[1:]) <= limit
