version: 1
title: Letters
credit: Slate
metric: cosine
shape: [20000, 16]
download_mb: 0.7
loader: delimited
options: {label: first}
urls:
  - https://archive.ics.uci.edu/ml/machine-learning-databases/letter-recognition/
files:
  letter-recognition.data: 2b89f3602cf768d3c8355267d2f13f2417809e101fc2b5ceee10db19a60de6e2
