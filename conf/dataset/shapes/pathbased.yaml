version: 1
title: Pathbased
credit: Fränti, Sieranoja 2018; Gagolewski 2022
metric: euclidean
shape: [300, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/
files:
  pathbased.data.gz: ed164af40a6de196133c29237320296164005f33cc0414be9960434403ee071f
  pathbased.labels0.gz: b99e634866e0cda30a4512c291dbb9bf60ed5d39cdbd221ee4a3cf57343d21c7
