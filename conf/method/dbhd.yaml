label: DBHD
module: baselines.dbhd
grid: {min_cluster_size: [8, 16, 32], rho: [0.5, 1.2, 1.8], beta: 0.1}
paper_grids:
  - datasets: [mnist]
    grid: {min_cluster_size: [4, 8, 16, 32], rho: [0.3, 0.5, 0.7], beta: [0.3, 0.5, 0.7]}
  - datasets: ${shared.small_sets}  # the paper gives no grid for these
    grid:
      - {min_cluster_size: [4, 8, 16, 32], rho: [0.3, 0.5, 0.7], beta: [0.3, 0.5, 0.7]}
      - {min_cluster_size: [5, 10, 20, 30, 50, 75, 100], rho: [1.0, 1.2, 1.8], beta: [0.0, 0.1]}
