version: 1
title: MultiFeature
credit: Duin
metric: cosine
scale: minmax
shape: [2000, 649]
download_mb: 8.9
loader: multifeature
urls:
  - https://archive.ics.uci.edu/ml/machine-learning-databases/mfeat/
files:
  mfeat-fac: 83be9bc9fd50c6dd0b0532f6b6101956f1cf51c71b33f22d3f0cd2b5befb31b5
  mfeat-fou: d2bed48a4d302efe77bd80d52e16a211e99efe6fee9baf1c28dcc199c43c50ad
  mfeat-kar: db832668544497d0c06a2c1d1bfa0e17ba672812b7cfa6ed19f0941e19e1d7fa
  mfeat-mor: 8767b326d874f096de06d525a2df4e610f4e9dfe91e29c250d8a3054907e3b61
  mfeat-pix: 70a1cd033add46614464a8740ddc23c3693765985bde52ccb6b702bff23b64f1
  mfeat-zer: d4a0e302f2f61e823b906f78818c7c0ef078c0bbc23022affd6607d60ecfe4f3
