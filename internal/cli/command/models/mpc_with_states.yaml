# A model-predictive controller that steers the states of a linear system to 0
# with bounded inputs. At each tick, call Update with the measured state, solve,
# and apply u[0].
name: StateMPC
data:
  A: {type: dense, shape: [nx, nx]} # the next state is A x + B u
  B: {type: dense, shape: [nx, nu]}
  x0: {type: vector, shape: [nx]} # the state now
sizes:
  T: 20 # how many steps to plan
params:
  effort: 0.1 # larger values give gentler inputs
  force: 1 # the limit of each input
variables:
  x: [T + 1, nx]
  u: [T, nu]
minimize: sum_squares(x) + effort * sum_squares(u)
subject_to:
  start: x[0] == x0
  dynamics: x[1:] == x[:-1] @ A.T + u @ B.T
  forces: -force <= u <= force
