version: 1
title: KDD Cup 99
credit: KDD Cup 1999
note: The 10% subset, with its three text columns one-hot encoded.
metric: euclidean
scale: minmax
shape: [494021, 118]
download_mb: 2.1
loader: delimited
options: {label: last}
urls:
  - https://ndownloader.figshare.com/files/5976042
files:
  kddcup.data_10_percent.gz: f8c8267ebcd9c0ed1fd7d6277fe5bfff8732e9b7db8e61b873542b2a534b6f9a
