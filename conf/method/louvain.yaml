label: Louvain
module: cluprop
grid:
  propagation: louvain
  n_neighbors: [4, 6, 8, 10, 12, 14, 16, 18, 20]
