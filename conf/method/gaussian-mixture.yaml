# It chooses its own number of clusters, so no true label picks it.
label: Gaussian mixture by BIC
module: baselines.gaussian_mixture
grid: {max_clusters: 30}
cheap: {max_clusters: 4}
