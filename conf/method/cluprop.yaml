# CluProp() as it comes, from array to labels in one call. A grid may name any parameter of the estimator.
label: CluProp
module: cluprop.estimator
warm_up_rows: 5000
