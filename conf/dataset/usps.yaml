version: 1
title: USPS
credit: Hull 1994; LeCun et al. 1990
note: The usual set of 9,298 images.
metric: cosine
shape: [9298, 256]
download_mb: 2.3
loader: delimited
options: {label: first, blanks: true}
urls:
  - https://hastie.su.domains/ElemStatLearn/datasets/
files:
  zip.train.gz: abc9f5c75b997cabe66b5d01727d5a681c69298e1641a8d37b55433a52129dc0
  zip.test.gz: 6bde17b4f1cd68e0630cd2751d6495b5795d9165ab2dc4a0be8b7002b732f4cc
