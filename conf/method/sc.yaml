# Without gamma, the kernel's width is the median distance.
label: Spectral
module: baselines.spectral
grid: {}
paper_grids:
  - datasets: ${shared.small_sets}
    metrics: [cosine]
    grid: {gamma: 1.0}
