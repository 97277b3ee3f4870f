version: 1
title: TwoDiamonds
credit: Ultsch 2005; Gagolewski 2022
metric: euclidean
shape: [800, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/fcps/
files:
  twodiamonds.data.gz: 3a2317c125557d82739546814e06e50bcff0f9e67a3b15fb4f76762ae260ade6
  twodiamonds.labels0.gz: 986236fe035643f27c56f47e05d4d64843561d548238f31fb07fffa42b8dfe3d
