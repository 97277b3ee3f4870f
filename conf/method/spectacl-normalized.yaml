label: SpectACl (normalized)
module: baselines.spectacl
grid: {form: normalized, n_neighbors: [5, 10, 15, 20]}
