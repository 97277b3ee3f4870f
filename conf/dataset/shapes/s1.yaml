version: 1
title: S1
credit: Fränti, Sieranoja 2018; Gagolewski 2022
metric: euclidean
shape: [5000, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/
files:
  s1.data.gz: ecce2f01fcce8f26a6ab0235f8c89c27814c8170303b21368f5abaca4b68a8f4
  s1.labels0.gz: b65ed20dfdb8df2aea5b217dce21a30224240ea528a4b393531a6c32f3107ec1
