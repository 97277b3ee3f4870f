version: 1
title: EngyTime
credit: Ultsch 2005; Gagolewski 2022
metric: euclidean
shape: [4096, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/fcps/
files:
  engytime.data.gz: d5da3fc00c91c8108193e5662b3a69c74d78ebf28f5ae7cbdb673c42c80439bf
  engytime.labels0.gz: 4e2b79fe9911cb7a749603264065dc9833aaae67dc59428d896311bb58ea33c1
