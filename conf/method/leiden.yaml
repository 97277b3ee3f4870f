label: Leiden
module: cluprop
grid:
  propagation: leiden
  n_neighbors: ${shared.k}
