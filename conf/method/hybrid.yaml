label: Hybrid
module: cluprop
grid:
  propagation: hybrid
  n_neighbors: [4, 6, 8, 10, 12, 14, 16, 18, 20]
