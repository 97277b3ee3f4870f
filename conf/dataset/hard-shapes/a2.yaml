version: 1
title: A2
credit: Fränti, Sieranoja 2018; Gagolewski 2022
metric: euclidean
shape: [5250, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/
files:
  a2.data.gz: 81add60af4aeeca5b6531c6d6cf500faad8df1c44f7a73a9a8deec6556b2bf57
  a2.labels0.gz: 32ea4a36b94635b014219c0c9c61a67338bb734d39c71e8a1eddb64418fc4b19
