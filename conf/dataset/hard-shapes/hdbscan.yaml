version: 1
title: HDBSCAN's example
credit: McInnes et al. 2017; Gagolewski 2022
metric: euclidean
shape: [2309, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/other/
files:
  hdbscan.data.gz: 541e6904a610b6810e7bc125849ac341dbb76d7733d86db2a024e70605364786
  hdbscan.labels0.gz: fbe29cbb0f8ab05f18211492088131592b588bdd8d49c8798a7fc8bd659a45e1
