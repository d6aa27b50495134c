# Linear regression that drops whole groups of features, and single features
# within the groups that stay.
version: 1
name: SparseGroupLasso
data:
  A: {type: dense, shape: [n, d]} # a row for each sample; write sparse for data that is mostly zeros
  b: {type: vector, shape: [n]}
  members: {type: groups} # the columns of each group, counted from 0; groups may overlap
params:
  l1: 0.01 # larger values give fewer features
  group: 0.01 # larger values give fewer groups
variable: {shape: [d]}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b}
  prox:
    - {type: l1, weight: l1}
    # For runs of five columns, write groups: {size: 5} and drop the data members.
    - {type: group_l2, groups: members, weight: group}
