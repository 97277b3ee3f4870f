# One setting for all data, so no true label picks it. Its clusters hold at least 1% of the rows.
label: UMAP + HDBSCAN
module: baselines.umap_hdbscan
grid: {compatibility_layout: false} # the layout that keeps its threads under a seed
priority: 1  # the package compiles for a minute
warm_up_rows: 5000  # from 4096 rows it uses NN-descent, which must be compiled too
