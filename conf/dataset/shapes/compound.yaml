version: 1
title: Compound
credit: Fränti, Sieranoja 2018; Gagolewski 2022
metric: euclidean
shape: [399, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/
files:
  compound.data.gz: 1fd0130e15980bfaf507d7f8a5cea9906c7e37ba9dd69bde6604f714668e671f
  compound.labels0.gz: 907cad41fe1483aefc38bab2521a491aa31b3cd9ec16b97357ffb18cfe8ef437
