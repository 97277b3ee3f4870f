version: 1
title: Athletes
credit: Telford, Cunningham 1991
shape: [202, 21] # 12 columns, before each category becomes one
download_mb: 0.01
loader: raw
options: {kind: table, label_column: sex, drop: [rownames]}
urls:
  - https://raw.githubusercontent.com/vincentarelbundock/Rdatasets/1dcc2bf5f955cc1224a3e1307256e1fe86b68dae/csv/DAAG/
files:
  ais.csv: be935334eb1ef053e155d888dc9d86134a6afab6f5a3db73ce783187b7d460f3
