version: 1
title: Square
credit: Gagolewski 2022
metric: euclidean
shape: [1000, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/other/
files:
  square.data.gz: b05a70bdb11a609bd3307301f4075a8f33a5b92eb22bf63ac80c3a596d239e37
  square.labels0.gz: 11f046efb70c96411343368c524853635973b801e539197fffaf983673905dae
