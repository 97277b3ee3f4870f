version: 1
title: Flame
credit: Fränti, Sieranoja 2018; Gagolewski 2022
metric: euclidean
shape: [240, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/
files:
  flame.data.gz: 369fd720d66386493bf195fa1fb3f9d01ef2b2777f296b5c0e53451474d8523f
  flame.labels0.gz: eba38160b3cfb39a343ee2e6d25a762b4e663c2384f14044ea81cacf74bcd440
