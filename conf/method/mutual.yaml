label: Mutual kNN
module: cluprop
grid:
  propagation: mutual
  n_neighbors: [4, 6, 8, 10, 12, 14, 16, 18, 20]
