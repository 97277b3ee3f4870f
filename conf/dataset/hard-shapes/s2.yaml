version: 1
title: S2
credit: Fränti, Sieranoja 2018; Gagolewski 2022
metric: euclidean
shape: [5000, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/
files:
  s2.data.gz: 20afcf41055503f7febbb7258c9a05a7773519110a8ba0eb2d9949276b00d831
  s2.labels0.gz: 5032371cc472da57e1ecc34dfd8d5efb141bf88b6a17b2cbc792bb5eb1ed0b73
