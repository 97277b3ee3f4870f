version: 1
title: D31
credit: Fränti, Sieranoja 2018; Gagolewski 2022
metric: euclidean
shape: [3100, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/
files:
  d31.data.gz: e683ddfda50457c695d319c913f8c008b578097f90475fa9a1f1729aef6a69f8
  d31.labels0.gz: c134593c678bef59bd89f4f48e90148e49b2763a355cca51f7b6231bec95649e
