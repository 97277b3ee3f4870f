label: DPC
module: baselines.dpc
grid: {fraction: 0.02, rho_min: [0.05, 0.1, 0.2], delta_min: [0.1, 0.3, 0.5]}
paper_grids:
  - datasets: [mnist]
    grid:
      fraction: [0.01, 0.015, 0.02]
      rho_min: [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5]
      delta_min: [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5]
  - datasets: ${shared.small_sets}
    grid: {form: top, fraction: [0.005, 0.01, 0.015, 0.02, 0.025, 0.03, 0.035, 0.04, 0.045, 0.05]}
