version: 1
title: OptDigits
credit: Alpaydin, Kaynak
metric: cosine
shape: [5620, 64]
download_mb: 0.8
loader: delimited
options: {label: last}
urls:
  - https://archive.ics.uci.edu/ml/machine-learning-databases/optdigits/
files:
  optdigits.tra: e1b683cc211604fe8fd8c4417e6a69f31380e0c61d4af22e93cc21e9257ffedd
  optdigits.tes: 6ebb3d2fee246a4e99363262ddf8a00a3c41bee6014c373ed9d9216ba7f651b8
