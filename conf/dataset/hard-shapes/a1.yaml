version: 1
title: A1
credit: Fränti, Sieranoja 2018; Gagolewski 2022
metric: euclidean
shape: [3000, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/
files:
  a1.data.gz: 437ddb1be867b3c0abdf4da6d860c37bc042e12e9ce2c5a39b3f1d7c40b4180f
  a1.labels0.gz: c64dc60db9969fa401c4ab233af22e45cd7b04ab6ccb57dc0d732a255e927a75
