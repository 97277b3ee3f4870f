version: 1
title: Jain
credit: Fränti, Sieranoja 2018; Gagolewski 2022
metric: euclidean
shape: [373, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/
files:
  jain.data.gz: 50e3dd285896e24f06e765382dc58966f297be6b5bb9f1c3ac731ea65109bbf4
  jain.labels0.gz: b8560fc938ac8c1861252e76166d428a1487b52a96526ba26bf75a80378f967e
