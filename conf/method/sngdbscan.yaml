label: sngDBSCAN
module: baselines.sngdbscan
grid: {eps_quantile: [0.3, 0.5, 0.7, 0.9, 0.97], min_samples: 5, p: 0.1}
paper_grids:
  # Not in the paper. A point sees about 1,400 others here, too few for 50 samples.
  - datasets: [mnist]
    metrics: [cosine]
    grid: {eps: [0.11, 0.13, 0.15, 0.17], min_samples: [3, 5, 10, 20, 50], p: 0.01}
  - datasets: [pamap2]
    metrics: [cosine]
    threads: 8 # no table shows this time, so it leaves room for the jobs that use one core
    grid:
      eps: [0.005, 0.01, 0.015, 0.02, 0.025, 0.03, 0.035, 0.04, 0.045, 0.05]
      min_samples: 50
      p: 0.01
  - datasets: [pamap2]
    metrics: [euclidean]
    grid: {eps: [6, 9, 12, 15, 18, 21], min_samples: 50, p: 0.01}
  - datasets: [pamap2]
    metrics: [manhattan]
    threads: 8 # as above
    grid: {eps: [30, 40, 50, 60, 70, 80], min_samples: 50, p: 0.01}
  - datasets: [daily-sports]  # PAMAP2's stand-in, which has other units
    grid: {eps_quantile: [0.1, 0.25, 0.4, 0.55, 0.7, 0.85], min_samples: 50, p: 0.01}
  # The paper says 0.01, which would take 6.6e11 distances; the sDBSCAN paper used 0.001.
  - datasets: [mnist8m, deformed-digits-8m, deformed-digits]
    metrics: [cosine]
    grid: {eps: [0.14, 0.15, 0.16, 0.17, 0.18], min_samples: 50, p: 0.001}
