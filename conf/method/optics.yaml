label: OPTICS
module: baselines.optics
grid: {eps_quantile: [0.3, 0.5, 0.7, 0.9, 0.97], min_samples: 10}
paper_grids:
  - datasets: [mnist]
    metrics: [cosine]
    grid:
      max_eps: 0.8
      min_samples: [12, 16, 20, 24, 28, 32]
      xi: [0.001, 0.002, 0.003, 0.004, 0.005]
  - datasets: [mnist]
    metrics: [euclidean]
    grid:
      max_eps: 2400
      min_samples: [12, 16, 20, 24, 28, 32]
      xi: [0.001, 0.002, 0.003, 0.004, 0.005]
  - datasets: ${shared.small_sets}
    metrics: [cosine]
    grid:
      chord: true
      eps: [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8]
      min_samples: 10
