version: 1
title: Chameleon t7.10k
credit: Karypis et al. 1999; Gagolewski 2022
metric: euclidean
shape: [10000, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/other/
files:
  chameleon_t7_10k.data.gz: d4bf297fec1b039464c4e0d94d032f5d0b5e2a3a76d805cf09a8b2d4a52c95c4
  chameleon_t7_10k.labels0.gz: 26ecb60d3c13863c3b13b5ce0892e9102ee5b994af60ec9d618e68d45ce9c3f2
