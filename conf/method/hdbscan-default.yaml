# The package as it comes: one setting, so no true label picks it.
label: HDBSCAN (defaults)
module: baselines.hdbscan
grid: {min_cluster_size: 5}
