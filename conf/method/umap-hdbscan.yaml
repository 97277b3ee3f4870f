# One setting for all data, so no true label picks it.
label: UMAP + HDBSCAN
module: baselines.umap_hdbscan
grid: {}
