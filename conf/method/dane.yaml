label: DANE
module: cluprop
grid:
  propagation: dane
  n_neighbors: ${shared.k}
threads: 1  # its walk is serial
