label: sDBSCAN
module: baselines.sdbscan
grid: {eps_quantile: [0.3, 0.5, 0.7, 0.9, 0.97], min_samples: 10}
paper_grids:
  - datasets: [mnist]
    metrics: [cosine, jensen_shannon]
    grid: {eps: [0.1, 0.11, 0.12, 0.13, 0.14, 0.15], min_samples: [12, 16, 20, 24, 28, 32]}
  - datasets: [mnist]
    metrics: [euclidean]
    grid:
      eps: [1150, 1200, 1250, 1300, 1350, 1400]
      min_samples: [12, 16, 20, 24, 28, 32]
      sigma: 2600
  - datasets: [mnist]
    metrics: [manhattan]
    grid:
      eps: [5000, 6000, 7000, 8000, 9000, 10000]
      min_samples: [4, 6, 8, 10, 12, 14]
      sigma: 30000
  - datasets: [pamap2]
    metrics: [cosine]
    grid:
      eps: [0.005, 0.01, 0.015, 0.02, 0.025, 0.03, 0.035, 0.04, 0.045, 0.05]
      min_samples: 50
      top_directions: 10
      top_points: 100
  - datasets: [pamap2]
    metrics: [euclidean]
    grid:
      eps: [6, 9, 12, 15, 18, 21]
      min_samples: 50
      top_directions: 10
      top_points: 100
      sigma: 40
  - datasets: [pamap2]
    metrics: [manhattan]
    grid: {eps: [30, 40, 50, 60, 70, 80], min_samples: 50, top_directions: 10, top_points: 100}
  - datasets: [daily-sports]  # PAMAP2's stand-in, which has other units
    grid: {eps_quantile: [0.1, 0.25, 0.4, 0.55, 0.7, 0.85], min_samples: 50, top_directions: 10, top_points: 100}
  - datasets: [mnist8m, deformed-digits-8m, deformed-digits]
    metrics: [cosine]
    grid: {eps: [0.14, 0.15, 0.16, 0.17, 0.18], min_samples: 50, top_directions: 10}
