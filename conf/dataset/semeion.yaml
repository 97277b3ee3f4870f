version: 1
title: Semeion
credit: Semeion Research Center
metric: cosine
shape: [1593, 256]
download_mb: 2.9
loader: delimited
options: {label: last, label_width: 10, blanks: true}
urls:
  - https://archive.ics.uci.edu/ml/machine-learning-databases/semeion/
files:
  semeion.data: f43228ae3da5ea6a3c95069d53450b86166770e3b719dcc333182128fe08d4b1
