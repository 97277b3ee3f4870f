version: 1
title: Diabetes
credit: Reaven, Miller 1979
shape: [145, 5]
download_mb: 0.01
loader: raw
options: {kind: table, label_column: group, drop: [rownames]}
urls:
  - https://raw.githubusercontent.com/vincentarelbundock/Rdatasets/1dcc2bf5f955cc1224a3e1307256e1fe86b68dae/csv/heplots/
files:
  Diabetes.csv: dcb19ac4fedb1aedac8c863f14263d83b2f0a36f38c6305bebdae9bfd91ec213
