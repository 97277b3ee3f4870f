version: 1
title: Chameleon t8.8k
credit: Karypis et al. 1999; Gagolewski 2022
metric: euclidean
shape: [8000, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/other/
files:
  chameleon_t8_8k.data.gz: 703f59aad875298706877cf8aa750ef40b171ba63322cbc136431beaa567b6a0
  chameleon_t8_8k.labels0.gz: 3475fdf93ba1bf6b4e12dcbf97203c5da9f71e65c0760cfbf7bc489631f042b2
