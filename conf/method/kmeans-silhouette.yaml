# It chooses its own number of clusters, so no true label picks it.
label: k-means by silhouette
module: baselines.kmeans_silhouette
grid: {max_clusters: 30}
cheap: {max_clusters: 4}
