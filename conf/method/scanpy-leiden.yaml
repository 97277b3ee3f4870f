# Scanpy's defaults: one setting, so no true label picks it.
label: Leiden as in Scanpy
module: baselines.scanpy_leiden
grid: {}
warm_up_rows: 8192  # from there it uses NN-descent, which must be compiled too
