version: 1
title: Classic3 abstracts
credit: the SMART collections; Dhillon 2001
shape: [3891, 4303]
download_mb: 0.44
loader: raw
options: {kind: words, array: A, label_column: labels}
urls:
  - https://raw.githubusercontent.com/Saeidhoseinipour/ELBMcoclust/5ca94fc45184f2474d2556c6b94b816bd84484ce/Datasets/
files:
  classic3.mat: 94989d2c1c884945ae960f173eb2ed1cc078c5eded6786f24d2d717274d767d4
