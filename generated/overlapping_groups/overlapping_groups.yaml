# Logistic regression on sparse rows that selects whole runs of columns, by
# variance-reduced three-operator splitting.
version: 1
name: OverlappingGroups
data:
  A: {type: sparse, shape: [n, d]} # a row for each sample; related columns lie side by side
  b: {type: vector, shape: [n]}    # any two labels
params:
  groups: 0.0001 # larger values set more groups to 0
  l2: 0.0001
variable: {shape: [d]}
objective:
  smooth:
    - {type: logistic, operator: A, target: b}
    - {type: squared_l2, weight: l2}
  prox:
    # Columns 0 to 9, 8 to 17, and so on. The name of groups data may stand here too.
    - {type: group_l2, groups: {size: 10, overlap: 2}, weight: groups}
method: {algorithm: vrtos, estimator: saga} # add blocks: swept to update the groups less often
