version: 1
title: WingNut
credit: Ultsch 2005; Gagolewski 2022
metric: euclidean
shape: [1016, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/fcps/
files:
  wingnut.data.gz: 761c23ceb03fce7476d668f646b35b5de71bd1b447344fbf694b97db94167717
  wingnut.labels0.gz: bcbc9331d7e08ab32aa1a4f9f8d5c11005d688773e73059c36adb926b40947d9
