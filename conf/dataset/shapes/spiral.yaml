version: 1
title: Spiral
credit: Fränti, Sieranoja 2018; Gagolewski 2022
metric: euclidean
shape: [312, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/
files:
  spiral.data.gz: 36b7d75bcecbad38c42ad91f802daaf3f936dd69896b769bbaaba4dcb00b32be
  spiral.labels0.gz: c3d2335c45cd461a2863290fe19e57ef179b05a89d94c7566cc1bfb24644feee
