# One setting for all data, so no true label picks it.
label: UMAP + HDBSCAN
module: baselines.umap_hdbscan
grid: {}
priority: 1  # the package compiles for a minute
warm_up_rows: 5000  # from 4096 rows it uses NN-descent, which must be compiled too
threads: 1  # a seed holds UMAP to one
