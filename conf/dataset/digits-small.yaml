version: 1
title: Digits (a quarter)
credit: Alpaydin, Kaynak; shipped with scikit-learn
metric: cosine
shape: [450, 64]
loader: offline
options: {source: digits, every: 4}
