label: SpectACl
module: baselines.spectacl
grid: {form: plain, eps_quantile: [0.8, 0.9, 0.95, 0.99]}
paper_grids:
  - datasets: [mnist]
    grid: {form: plain, eps_quantile: [0.85, 0.9, 0.92]}
  - datasets: ${shared.small_sets}
    grid: {form: small, n_neighbors: [10, 20, 30, 40, 50, 60, 70, 80]}
