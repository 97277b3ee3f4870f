# Leiden alone, on the graph and at the k of CluProp's defaults.
label: Plain Leiden
module: cluprop.estimator
grid: {propagation: leiden}
warm_up_rows: 5000
