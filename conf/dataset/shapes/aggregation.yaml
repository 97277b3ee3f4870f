version: 1
title: Aggregation
credit: Fränti, Sieranoja 2018; Gagolewski 2022
metric: euclidean
shape: [788, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/
files:
  aggregation.data.gz: 6093abfe517a37a057d99fc0da8b14c041c34a3ccdfbe5ebcecfae191351583f
  aggregation.labels0.gz: ad7ad7c831d78d247a666d15ee24e539311dbecf6d5e8a9157aa7517a84ea715
