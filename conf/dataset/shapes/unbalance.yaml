version: 1
title: Unbalance
credit: Fränti, Sieranoja 2018; Gagolewski 2022
metric: euclidean
shape: [6500, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/
files:
  unbalance.data.gz: 5a9352d87b411977ccbdf8275dacbfeb7016296cb5ac972aa5dddfa7d6d87f50
  unbalance.labels0.gz: d21e73afcb805549d3c24c042fca220486f6ee60937a2d226a2bd01841169b93
