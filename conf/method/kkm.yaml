label: Kernel k-means
module: baselines.kernel_kmeans
grid: {n_landmarks: 1000}
paper_grids:
  - datasets: [mnist]
    grid: {n_landmarks: 1000, max_iter: 20}
cheap: {n_landmarks: 200}
