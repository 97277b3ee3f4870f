version: 1
title: PenDigits
credit: Alpaydin, Alimoglu
metric: cosine
shape: [10992, 16]
download_mb: 0.7
loader: delimited
options: {label: last}
urls:
  - https://archive.ics.uci.edu/ml/machine-learning-databases/pendigits/
files:
  pendigits.tra: e2b9eb9f0d0467e2b64a4816a3420edf2b8043447576f4b84337aba44a9f97d3
  pendigits.tes: 8bd03229c5c5291fefe43e45465dd948d2645bf23328b9d993e0b777666b2015
