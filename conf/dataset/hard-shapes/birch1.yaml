version: 1
title: Birch1
credit: Fränti, Sieranoja 2018; Gagolewski 2022
metric: euclidean
shape: [100000, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/
files:
  birch1.data.gz: 95230d302b2ffbe15de77f732af7002b037887c30c19b1539999dedfe3587400
  birch1.labels0.gz: 9360ab90d5d10413a0c8a0d8702fa2c5ddb54c0380e54be0fad67f76b85dffba
