label: DBSCAN
module: baselines.dbscan
grid: {eps_quantile: [0.3, 0.5, 0.7, 0.9, 0.97], min_samples: 10}
paper_grids:
  - datasets: [mnist]
    metrics: [cosine]
    grid: {eps: [0.08, 0.09, 0.1, 0.11, 0.12], min_samples: [4, 8, 12, 16, 20, 24, 28, 32]}
  - datasets: [mnist]
    metrics: [euclidean]
    grid:
      eps: [1000, 1050, 1100, 1150, 1200, 1250, 1300]
      min_samples: [4, 8, 12, 16, 20, 24, 28, 32]
  # The paper gives no grid for these. The general one starts above the best radius.
  - datasets: [mnist]
    metrics: [manhattan, jensen_shannon]
    grid: {eps_quantile: [0.05, 0.1, 0.15, 0.2, 0.25, 0.3], min_samples: [4, 8, 12, 16, 20, 24, 28, 32]}
  - datasets: [pamap2]
    metrics: [cosine]
    grid: {eps: [0.005, 0.01, 0.015, 0.02, 0.025, 0.03, 0.035, 0.04, 0.045, 0.05], min_samples: 50}
  - datasets: [pamap2]
    metrics: [euclidean]
    grid: {eps: [6, 9, 12, 15, 18, 21], min_samples: 50}
  - datasets: [pamap2]
    metrics: [manhattan]
    grid: {eps: [30, 40, 50, 60, 70, 80], min_samples: 50}
  - datasets: [daily-sports]  # PAMAP2's stand-in, which has other units
    grid: {eps_quantile: [0.1, 0.25, 0.4, 0.55, 0.7, 0.85], min_samples: 50}
  - datasets: ${shared.small_sets}
    metrics: [cosine]
    grid:
      chord: true
      eps: [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8]
      min_samples: 10
