version: 1
title: Lsun
credit: Ultsch 2005; Gagolewski 2022
metric: euclidean
shape: [400, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/fcps/
files:
  lsun.data.gz: 00d1edb2efcc30e76f7ac339f5858bf8202eb8af6bef9f830386d8f1bedd1186
  lsun.labels0.gz: 3f08b1370b2ebf96b0b7c309985b23060beb4ec5c7d3bd876f6cfb40af993e8e
