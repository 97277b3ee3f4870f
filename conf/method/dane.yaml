label: DANE
module: cluprop
grid:
  propagation: dane
  n_neighbors: [4, 6, 8, 10, 12, 14, 16, 18, 20]
