# Ships goods from depots to shops at the least cost. The multipliers of shops
# are what one more unit of demand would cost at each.
data:
  cost: {type: dense, shape: [m, k]} # of one unit from each depot to each shop
  supply: {type: vector, shape: [m]}
  demand: {type: vector, shape: [k]}
variables:
  plan: [m, k]
minimize: sum(cost * plan)
subject_to:
  depots: sum(plan, axis=1) <= supply
  shops: sum(plan, axis=0) >= demand
  forward: plan >= 0
