version: 1
title: A3
credit: Fränti, Sieranoja 2018; Gagolewski 2022
metric: euclidean
shape: [7500, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/
files:
  a3.data.gz: 9b2334ac26054b71edf86601710419791d31c17619864b6ecf0c8635790e826a
  a3.labels0.gz: 935533ecaa60afebc1359faf18cf40dd58f299711d5179da98acbe40dd961fc2
