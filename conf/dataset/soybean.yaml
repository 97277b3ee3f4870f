version: 1
title: Soybean
credit: Michalski, Chilausky
note: Missing values are replaced by the column's mean.
metric: cosine
shape: [307, 35]
loader: delimited
options: {label: first}
urls:
  - https://archive.ics.uci.edu/ml/machine-learning-databases/soybean/
files:
  soybean-large.data: 04b99f2728ded9f544022d2b4f6cce0ebe11ef5c9d44f10e21acd7093876507e
