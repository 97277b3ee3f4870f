version: 1
title: Covertype
credit: Blackard
metric: euclidean
shape: [581012, 54]
download_mb: 11
loader: delimited
options: {label: last}
urls:
  - https://archive.ics.uci.edu/ml/machine-learning-databases/covtype/
  - https://ndownloader.figshare.com/files/5976039
files:
  covtype.data.gz: 0a9371cef7c964b5475d6053cc3e0894a5aa6f65ad1ed3ecb01c45aa96217945
