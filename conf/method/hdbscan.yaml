label: HDBSCAN
module: baselines.hdbscan
grid: {min_cluster_size: [5, 10, 15, 30, 50]}
paper_grids:
  - datasets: [mnist]
    grid: {min_cluster_size: 30}
  - datasets: ${shared.small_sets}
    grid: {min_cluster_size: [5, 10, 15, 20, 25, 30, 35, 40, 45, 50]}
