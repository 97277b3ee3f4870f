version: 1
title: Chameleon t4.8k
credit: Karypis et al. 1999; Gagolewski 2022
metric: euclidean
shape: [8000, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/other/
files:
  chameleon_t4_8k.data.gz: 310920ca38b24e6ea7dcc8594d7b38d4ac7b900a89bae0e5eb24ccac7fd0e424
  chameleon_t4_8k.labels0.gz: 6991c151fff7431005b611704d7d6bd1b3022108271b4c23452307898bbc8551
