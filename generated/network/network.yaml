# Sparse logistic regression whose rows are shared among the nodes of a network.
# As it stands the nodes are goroutines. With a file for each node, run
#   mpirun -n 4 proxgen solve network.yaml --mpi --data A,b=part-{rank}.svm
version: 1
name: Network
data:
  A: {type: sparse, shape: [n, d]} # each node holds some of the n rows
  b: {type: vector, shape: [n]} # any two values; the larger is the positive class
params:
  l1: 0.001 # larger values give fewer nonzeros
  l2: 0.01 # larger values also need fewer iterations
variable: {shape: [d], intercept: true}
objective:
  smooth:
    - {type: logistic, operator: A, target: b} # the mean over the rows of all nodes
    - {type: squared_l2, weight: l2}
  prox:
    - {type: l1, weight: l1}
method:
  algorithm: destroy # each node talks to its neighbours only; fista would sum over all
  estimator: saga
  batch: 16 # the rows that a node draws between two messages
  nodes: 4 # under MPI, the number of ranks counts instead
  topology: ring # or grid, complete, or the name of graph data
