version: 1
title: Tetra
credit: Ultsch 2005; Gagolewski 2022
metric: euclidean
shape: [400, 3]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/fcps/
files:
  tetra.data.gz: 685538c724b169bc963b02098289ef6939a00f57d959cde4413957ca110288f2
  tetra.labels0.gz: 3217c1249469e6010e500eb75bc6c684811f515a17d2f52ab664218f6e592edf
