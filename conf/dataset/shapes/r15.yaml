version: 1
title: R15
credit: Fränti, Sieranoja 2018; Gagolewski 2022
metric: euclidean
shape: [600, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/
files:
  r15.data.gz: 3f58ac2b76f7b74183b753877156b53abe6ac8f52cf9acc51ebcc6f1aa4891c9
  r15.labels0.gz: dd0ded1bc56e74f31c2350af0f688e275e18d9193b71bffa6eb4956508b56256
