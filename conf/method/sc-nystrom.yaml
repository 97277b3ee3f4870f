label: Spectral (Nyström)
module: baselines.nystrom_spectral
grid: {n_landmarks: 1000}
grids:
  - datasets: [mnist]
    grid: {n_landmarks: 1000, max_iter: 20}
cheap: {n_landmarks: 200}
