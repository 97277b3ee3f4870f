version: 1
title: Worms
credit: Fränti, Sieranoja 2018; Gagolewski 2022
metric: euclidean
shape: [105600, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/
files:
  worms_2.data.gz: 730419d15b9b49aedfb313873aca083a919f25bfc8fdd73d7d52c501fd1906e5
  worms_2.labels0.gz: fa100e57c42a43a9e4f2928ea57d5989dc3d32febbdf65305331a98f7740541b
