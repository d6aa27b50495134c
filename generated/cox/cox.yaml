# Survival times by Cox's proportional hazards, keeping only the features that
# matter. A row's relative risk is exp(A x). The objective is that of glmnet.
version: 1
name: Cox
data:
  A: {type: dense, shape: [n, d]} # a row for each subject
  times: {type: vector, shape: [n]}
  events: {type: vector, shape: [n]} # 0 where the time is censored, else 1; --event COLUMN fills it
params:
  l1: 0.01 # larger values give fewer nonzeros
variable: {shape: [d]} # the baseline hazard takes the place of an intercept
objective:
  smooth:
    - {type: cox, operator: A, target: times, events: events, ties: breslow} # R's coxph takes efron
  prox:
    - {type: l1, weight: l1}
