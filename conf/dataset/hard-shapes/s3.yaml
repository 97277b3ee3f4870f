version: 1
title: S3
credit: Fränti, Sieranoja 2018; Gagolewski 2022
metric: euclidean
shape: [5000, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/
files:
  s3.data.gz: 3556eda41055db613b264f24d5ab91138c239254d847d5670f16e98c034d6912
  s3.labels0.gz: 7c6df2d52ed21998628f7be7f351405cbcc45f05b62ad279f5c181bef4997edd
