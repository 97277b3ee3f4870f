# The settings that BERTopic gives UMAP and HDBSCAN, under the data set's metric. It leaves UMAP its legacy layout.
defaults: [umap-hdbscan]
label: UMAP + HDBSCAN as in BERTopic
grid: {n_neighbors: 15, n_components: 5, min_dist: 0.0, min_cluster_size: 10, min_samples: null, compatibility_layout: true}
