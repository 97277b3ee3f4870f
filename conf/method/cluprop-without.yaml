# CluProp's defaults without one of their heuristics, as experiments/jobs/heuristics.py names them.
label: CluProp
module: cluprop.estimator
warm_up_rows: 0 # only its accuracy is of interest
grid:
  without: ${shared.heuristics}
