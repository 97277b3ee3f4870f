version: 1
title: Digits
credit: Alpaydin, Kaynak; shipped with scikit-learn
metric: cosine
shape: [1797, 64]
loader: offline
options: {source: digits}
