version: 1
title: osmFISH cells
credit: Codeluppi et al. 2018
shape: [4530, 33]
download_mb: 1.54
loader: raw
options: {kind: genes, array: X, label_column: labels}
urls:
  - https://raw.githubusercontent.com/YosefLab/scVI-data/9a647afc8893604fa11024ddcd5fc5bb22b8e50e/
files:
  smfish.h5ad: 49c6e5e0e00d963f6510b795d06d78752d24f8c8127c80c8563c73d7fa107ac6
