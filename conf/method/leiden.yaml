label: Leiden
module: cluprop
grid:
  propagation: leiden
  n_neighbors: [4, 6, 8, 10, 12, 14, 16, 18, 20]
