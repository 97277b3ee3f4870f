version: 1
title: Hepta
credit: Ultsch 2005; Gagolewski 2022
metric: euclidean
shape: [212, 3]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/fcps/
files:
  hepta.data.gz: c203611cd98ba98f303ef310da418079c45ddb34068f075d63bb463726c4db9d
  hepta.labels0.gz: 713b405d033f4970520bbfe61b59f3d22289034a87b34339dee77b941aecc929
