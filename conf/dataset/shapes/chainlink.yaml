version: 1
title: Chainlink
credit: Ultsch 2005; Gagolewski 2022
metric: euclidean
shape: [1000, 3]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/fcps/
files:
  chainlink.data.gz: 73d9a87122d9f869be806b8e2347dda9051aef97be6f3474abbb43e9b55ea4e8
  chainlink.labels0.gz: ef993b65dc0e42a278ad3270ae47f4c8bc5c80b657a331aa95f8c2925a4a5c9f
