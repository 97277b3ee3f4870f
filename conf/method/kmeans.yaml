label: k-means
module: baselines.kmeans
grid: {n_init: 1}
