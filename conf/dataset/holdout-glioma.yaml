version: 1
title: Glioma genes
credit: Nutt et al. 2003
shape: [50, 4434]
download_mb: 1.46
loader: raw
options: {kind: wide, array: X, label_column: "Y"}
urls:
  - https://raw.githubusercontent.com/jundongl/scikit-feature/48cffad4e88ff4b9d2f1c7baffb314d1b3303792/skfeature/data/
files:
  GLIOMA.mat: c31cd32edd770c7a102729839e670e588bc959a591e0eae5a0676c9ca11d4c4f
